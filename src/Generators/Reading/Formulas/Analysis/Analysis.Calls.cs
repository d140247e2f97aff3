using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A call, however the source spells it.</summary>
/// <param name="Site">The operation that makes it.</param>
/// <param name="Method">The method that it names, with its type arguments.</param>
/// <param name="Operands">The receiver, if there is one, and then the arguments in the order of their parameters.</param>
internal sealed record Invocation(IOperation Site, IMethodSymbol Method, Place[] Operands)
{
    /// <inheritdoc cref="CallSite.Role"/>
    public string Role { get; init; } = "";

    /// <summary>The static type of the receiver, or the type on which a static abstract member is used.</summary>
    public ITypeSymbol? Receiver { get; init; }

    public bool IsVirtual { get; init; }

    /// <summary>Whether it is plain code whatever it takes.</summary>
    public bool IsPlain { get; init; }

    /// <summary>Whether it is read whatever it takes.</summary>
    public bool IsForced { get; init; }

    /// <inheritdoc cref="Scope.IsInRule"/>
    public bool IsInRule { get; init; }
}

// Calls: finds what they run, gives that a scope, and decides whether it is read.
internal sealed partial class Analysis
{
    /// <summary>A method may be passed a delegate that calls it again, as nested integrals do. Beyond this it counts as recursion.</summary>
    private const int MostReentries = 4;

    /// <summary>Only a generic method that calls itself with ever larger types comes this deep.</summary>
    private const int DeepestCall = 2000;

    /// <summary>Beyond this many scopes all further calls share theirs, which bounds the work.</summary>
    private const int MostScopes = 20_000;

    private readonly Dictionary<(Callee, Scope?), List<Scope>> _shared = [];
    private int _scopes;

    private Place[] Arguments(IEnumerable<IArgumentOperation> arguments) => [.. arguments
        .OrderBy(static argument => argument.Parameter?.Ordinal)
        .Select(argument => argument.Parameter?.RefKind is null or RefKind.None ? Place.Of(Visit(argument.Value)) : Located(argument.Value))];

    private Place Invoke(IInvocationOperation call)
    {
        if (Dispatch.IsOmitted(call))
            return Place.Of(Shape.None);

        var method = CallReader.MethodOf(call, Scope);
        if (_project.Slopes.For(method) is not null)
            return CallRuled(call, method, Arguments(call.Arguments), Scope.IsInRule);
        if (Intrinsics.Of(method, Operands.InOrder(call), Scope.TypeOf) is not Intrinsic.None and var intrinsic)
            return Place.Of(Intrinsical(call, method, intrinsic));

        if (method.MethodKind == MethodKind.DelegateInvoke)
            return CallDelegate(call, Visit(call.Instance!), Arguments(call.Arguments));

        var instance = method.MethodKind == MethodKind.LocalFunction ? null : call.Instance;
        Place[] operands = instance is null ? Arguments(call.Arguments) : [Receiver(instance), .. Arguments(call.Arguments)];
        return Call(new Invocation(call, method, operands)
        {
            Receiver = instance is null ? null : Scope.TypeOf(instance),
            IsVirtual = call.IsVirtual,

            // The handler of an interpolated string is made from the call's other arguments.
            IsPlain = call.Arguments.Any(static argument => argument.Value is IInterpolatedStringHandlerCreationOperation),
        });
    }

    /// <summary>A call that the compiler writes, and whose numbers do not matter.</summary>
    private Place CallPlainly(IOperation site, IMethodSymbol method, Place receiver, ITypeSymbol? type, Shape? last = null)
    {
        method = Scope.Types.Member(method.GetConstructedReducedFrom() ?? method);
        var arguments = method.Parameters.Skip(method.IsStatic ? 1 : 0).Select(_ => Place.Of(last ?? Shape.None));
        return Call(new Invocation(site, method, [receiver, .. arguments]) { Role = method.Name, Receiver = type, IsVirtual = true, IsPlain = true });
    }

    private Place Call(Invocation call)
    {
        var site = Scope.Site(call.Site, call.Role);
        var (targets, isComplete) = Targets(call, site);
        var outer = call.Method.MethodKind == MethodKind.LocalFunction ? Scope.Home(call.Method) : null;
        site.Captured = Captured(targets.FirstOrDefault()?.Scope?.Callee, outer);
        List<Place> results = [.. targets.Select(target => target.Scope is null ? CallLibrary(call, target.Method) : Enter(call, site, target))];
        if (!isComplete)
            results.Add(CallUnknown(call));

        var result = Joined(results);
        site.Carries |= result.Read().Carries || TakesVariables(call, site);
        site.Fault ??= targets.Select(target => target.Scope is { } scope ? _project.Inlining.Fault(scope.Callee) : null).FirstOrDefault(static one => one is not null);
        bool canRead = isComplete && site.Fault is null && targets.Count > 0 && targets.TrueForAll(static target => target.Scope is not null);
        site.IsRead = canRead && !call.IsPlain && (call.IsForced || site.Carries || IsWorthReading(call.Method, targets));
        if (!site.IsRead && (_heap.IsSettled || !canRead))
            LeaveCall(call, site, result.Read());

        return result;
    }

    /// <summary>Data goes through a helper's own code if that can be vector code, or if generated code cannot call it.</summary>
    private bool IsWorthReading(IMethodSymbol called, List<Target> targets) => called.IsInSource() && targets is [{ Scope.Callee: var callee }]
        && (_project.Inlining.IsArithmetic(callee) || (!callee.IsNested && !_project.CanName(called) && !_project.Accessors.CanReach(called)));

    private static bool TakesVariables(Invocation call, CallSite site) =>
        call.Operands.Any(static operand => operand.Read().Carries) || site.Captured.Exists(static variable => variable.Shape.Carries);

    private void LeaveCall(Invocation call, CallSite site, Shape result)
    {
        Refusal Cause() => site.Fault ?? Refusals.Of(call.Site);
        foreach (var shape in call.Operands.Select(static operand => operand.Read()).Append(result))
            _heap.Escape(shape, Cause);

        // An iterator runs after its call has returned.
        if (call.Method.IsIterator)
            Release(site.Captured, call.Site, Cause);
        else
            site.Captured.ForEach(variable => _heap.Escape(variable.Shape, Cause));

        if (call.Site is IInvocationOperation or IObjectCreationOperation or IPropertyReferenceOperation && call.Role != ObjectReader.ChainRole && !call.IsInRule)
            LeaveToPlainCode(call.Site, Cause);
    }

    /// <summary>The methods that a call may run, and whether those are all.</summary>
    private (List<Target> Targets, bool IsComplete) Targets(Invocation call, CallSite site)
    {
        var method = call.Method;
        if (call.Receiver is { IsValueType: true } or { IsSealed: true } && (call.IsVirtual || method.IsStatic) && method.IsOverridable())
            method = Dispatch.Implementation(call.Receiver, method);
        else if (method.IsOverridable() && (call.IsVirtual || method.IsStatic))
            return method.IsStatic ? ([], false) : VirtualTargets(call, site);

        var outer = method.MethodKind == MethodKind.LocalFunction ? Scope.Home(method) : null;
        return ([TargetOf(call.Site, site, method, outer, isInRule: call.IsInRule)], true);
    }

    private (List<Target> Targets, bool IsComplete) VirtualTargets(Invocation call, CallSite site)
    {
        var (receiver, declared) = (call.Operands[0].Read(), call.Receiver ?? call.Method.ContainingType);
        var types = (receiver.Region?.Types ?? []).FindAll(type => _project.Compilation.HasImplicitConversion(type, declared));
        bool isComplete = receiver.Region is null or { Kind: RegionKind.Object };
        if (receiver.Has(Traits.Plain) || types.Count == 0)
        {
            var heirs = declared.IsInSource() ? _project.Dispatch.Heirs(declared) : [];
            isComplete &= receiver.Has(Traits.Plain) ? _project.Dispatch.IsClosed(declared) && !heirs.Exists(static heir => heir.IsGenericType) : declared.IsInSource();
            types.AddRange(receiver.Has(Traits.Plain) ? heirs.Where(static heir => !heir.IsGenericType) : []);
        }

        foreach (var type in types)
        {
            var target = TargetOf(call.Site, site, Dispatch.Implementation(type, call.Method), null);
            if (!target.Types.Exists(type.IsSame))
                target.Types.Add(type);
        }

        return ([.. site.Targets], isComplete);
    }

    private Target TargetOf(IOperation operation, CallSite site, IMethodSymbol method, Scope? outer, Closure? closure = null, bool isInRule = false)
    {
        if (site.Targets.Find(target => target.Method.IsSame(method) && ReferenceEquals(target.Closure, closure)) is { } known)
            return known;

        var callee = closure is null ? _project.Sources.Of(method) : closure.Callee;

        // A stand-in that calls the method that it stands in for wants the library's own.
        bool hasSource = callee is not null && (method.IsInSource() || callee != Scope.Callee);
        var scope = hasSource ? ScopeFor(operation, callee!, method, outer, closure is null ? Scope : outer, isInRule || Scope.IsInRule) : null;
        scope?.Callers.Add(site);
        site.Targets.Add(new Target(method, closure, scope));
        _heap.HasGrown = true;
        return site.Targets[^1];
    }

    /// <summary>A scope of the call's own, unless the method is running already or is too large to repeat.</summary>
    private Scope ScopeFor(IOperation call, Callee callee, IMethodSymbol method, Scope? outer, Scope? parent, bool isInRule)
    {
        bool IsSame(Scope scope) => scope.Callee == callee && scope.Outer == outer && scope.Called.IsSame(method) && scope.IsInRule == isInRule;
        _project.StandIns.NoteCall(callee, call.Syntax);
        var running = Chain(Scope, static scope => scope.Caller).ToList();
        if (running.Count > DeepestCall || running.Count(scope => scope.Callee == callee) > 2 * MostReentries * MostReentries)
            throw new NotDifferentiableException(call.Syntax, $"'{callee.Method.Name}' calls itself in ever new forms. Write the recursion as a loop");

        var again = running.FindAll(IsSame);
        bool isRecursion = again.Count >= MostReentries || callee.IsNested || Chain(parent, static scope => scope.Parent).Any(IsSame);
        if (isRecursion && again.Find(scope => scope != Main) is { } active)
        {
            // Methods that call each other would otherwise be read once for each order in which they can.
            running.GetRange(0, running.IndexOf(active) + 1).ForEach(Share);
            return active;
        }

        if (_shared.TryGetValue((callee, outer), out var scopes) && scopes.Find(IsSame) is { } common)
            return common;

        bool isOfTree = call is IInvocationOperation { IsVirtual: true } && running.Exists(scope => scope != Main && scope.Called.Name == method.Name);

        var made = new Scope(callee, method, outer?.Types ?? new Substitution(_project.Compilation), outer) 
        {
            Caller = Scope,
            Parent = parent,
            Cause = call,
            IsInRule = isInRule,
        };
        _scopes++;
        if (isOfTree || _project.Inlining.IsLarge(callee) || _scopes > MostScopes)
            Share(made);

        return made;
    }

    /// <summary>Lets later calls of the same method use this scope.</summary>
    private void Share(Scope scope)
    {
        if (!_shared.TryGetValue((scope.Callee, scope.Outer), out var scopes))
            _shared[(scope.Callee, scope.Outer)] = scopes = [];

        if (!scopes.Contains(scope))
            scopes.Add(scope);
    }

    private static IEnumerable<Scope> Chain(Scope? first, Func<Scope, Scope?> next)
    {
        for (var scope = first; scope is not null; scope = next(scope))
            yield return scope;
    }

    /// <summary>Passes the operands into a method's scope, walks it, and passes back what it writes through references.</summary>
    private Place Enter(Invocation call, CallSite site, Target target)
    {
        var scope = target.Scope!;
        var (callee, operands) = (scope.Callee, call.Operands);
        List<(Variable Variable, bool IsReference)> inputs = [.. callee.Parameters.Select(one => (scope.VariableOf(one), one.RefKind != RefKind.None))];
        if (callee.HasThis)
        {
            inputs.Insert(0, (scope.This, scope.This.Type!.IsValueType));
            if (scope.This.Type.IsValueType && call.Receiver is { IsValueType: false })
                operands = [Unboxed(call, site, operands[0].Read()), .. operands.Skip(1)];
        }

        int count = Math.Min(inputs.Count, operands.Length);
        for (int index = 0; index < count; index++)
            _heap.Fill(inputs[index].Variable, operands[index].Read());

        Walk(scope);
        if (scope.HasEffects && scope.Caller != Scope)
            _heap.NoteEffect(null);

        // Other calls may share the scope. What they pass does not make the results of this one vary.
        bool takesVariables = target.Closure is not null || TakesVariables(call, site);
        Shape Own(Shape shape) => takesVariables ? shape : shape.Constant();
        for (int index = 0; index < count; index++)
        {
            if (inputs[index] is { IsReference: true, Variable: { AssignedAt: { } cause } variable })
                operands[index].Write(Own(variable.Shape), cause);
        }

        var result = callee.Method.IsIterator || callee.Method.IsAsync ? Shape.Foreign : Own(scope.Result.Shape);
        return new Place(() => result, (value, cause) => _heap.Assign(scope.Result, value, cause));
    }

    /// <summary>The struct in a box. Generated code reads a copy of it, so it cannot read a method that changes it.</summary>
    private Place Unboxed(Invocation call, CallSite site, Shape box) => new(() => Shape.Unknown, (_, cause) =>
    {
        _heap.Change(box, null, cause, "this changes the model's own data");
        site.Fault = new Refusal(call.Site.Syntax, $"'{call.Method.Name}' changes a boxed struct. Make its type a class");
    });

    private Place CallDelegate(IOperation operation, Shape function, Place[] arguments, string role = "")
    {
        var site = Scope.Site(operation, role);
        List<Place> results = [];
        foreach (var closure in function.Region?.Closures.ToList() ?? [])
        {
            var target = TargetOf(operation, site, closure.Method, closure.Outer, closure);
            Place[] operands = closure.Receiver is { } receiver ? [Place.Of(receiver.Shape), .. arguments] : arguments;
            var call = new Invocation(operation, closure.Method, operands);
            results.Add(_project.Slopes.For(closure.Method) is not null ? CallRuled(operation, closure.Method, operands, Scope.IsInRule)
                : target.Scope is not null ? Enter(call, site, target)
                : Intrinsics.IsFunction(closure.Method) ? Place.Of(Function(operation, closure.Method, [.. operands.Select(static one => one.Read())]))
                : CallLibrary(call, closure.Method));
        }

        if (function.Has(Traits.Plain))
            results.Add(CallHidden(operation, arguments));

        var result = Joined(results);
        var shapes = arguments.Select(static argument => argument.Read()).Append(result.Read()).ToList();
        if (function.Region is { } region && shapes.Exists(static shape => shape.Carries))
            _heap.Carry(region);

        site.Carries = function.Carries || shapes.Exists(static shape => shape.Carries);
        site.IsRead = function.Region is { IsOpen: true };
        if (!site.IsRead && _heap.IsSettled)
            shapes.ForEach(shape => _heap.Escape(shape, () => function.Region?.Escape ?? Refusals.HiddenDelegate(operation.Syntax)));

        return result;
    }
}
