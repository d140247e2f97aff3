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

// Calls: passes values into and out of what they run, and decides whether that is read.
internal sealed partial class Analysis
{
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
        site.Fault ??= targets.Select(target => target.Scope is { } scope ? _project.Inlining.Fault(scope.Callee) : null)
            .FirstOrDefault(static fault => fault is not null);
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

        bool isSpelledOut = call.Site is IInvocationOperation or IObjectCreationOperation or IPropertyReferenceOperation;
        if (isSpelledOut && call.Role != ObjectReader.ChainRole && !call.IsInRule)
            LeaveToPlainCode(call.Site, Cause);
    }

    /// <summary>Passes the operands into a method's scope, walks it, and passes back what it writes through references.</summary>
    private Place Enter(Invocation call, CallSite site, Target target)
    {
        var scope = target.Scope!;
        var (callee, operands) = (scope.Callee, call.Operands);
        List<(Variable Variable, bool IsReference)> inputs =
            [.. callee.Parameters.Select(one => (scope.VariableOf(one), one.RefKind != RefKind.None))];
        if (callee.HasThis)
        {
            inputs.Insert(0, (scope.This, scope.This.Type!.IsValueType));
            if (scope.This.Type.IsValueType && call.Receiver is { IsValueType: false })
                operands = [Unboxed(call, site, operands[0].Read(), scope.This.Type), .. operands.Skip(1)];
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
    private Place Unboxed(Invocation call, CallSite site, Shape box, ITypeSymbol type) => new(() => Content(box, type), (_, cause) =>
    {
        _heap.Change(box, null, cause, "this changes the model's own data");
        site.Fault = new Refusal(call.Site.Syntax, $"'{call.Method.Name}' changes a boxed struct. Make its type a class");
    });

    private Shape Content(Shape box, ITypeSymbol type) => box.Region is { Escape: null } && !box.Has(Traits.Plain) && type.HasParts()
        ? new Shape(Traits.None, Parts: [.. type.Fields().Select(field => _heap.PlaceIn(box, field, field.Type).Read())])
        : Shape.Unknown;

    private Place CallDelegate(IOperation operation, Shape function, Place[] arguments, string role = "")
    {
        var site = Scope.Site(operation, role);
        List<Place> results = [];
        foreach (var closure in function.Region?.Closures.ToList() ?? [])
        {
            var target = TargetOf(operation, site, closure.Method, closure.Outer, closure);
            Place[] operands = closure.Receiver is { } receiver ? [Place.Of(receiver.Shape), .. arguments] : arguments;
            var call = new Invocation(operation, closure.Method, operands);
            if (_project.Slopes.For(closure.Method) is not null)
                results.Add(CallRuled(operation, closure.Method, operands, Scope.IsInRule));
            else if (target.Scope is not null)
                results.Add(Enter(call, site, target));
            else if (Intrinsics.IsFunction(closure.Method))
                results.Add(Place.Of(Function(operation, closure.Method, [.. operands.Select(static one => one.Read())])));
            else
                results.Add(CallLibrary(call, closure.Method));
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
