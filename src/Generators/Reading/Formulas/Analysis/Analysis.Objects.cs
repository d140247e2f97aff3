using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// What makes objects, arrays and delegates.
internal sealed partial class Analysis
{
    /// <summary>A longer span of constants is a table, which is read as data and not written to scratch by every row.</summary>
    private const int LongestListed = 64;

    private readonly Dictionary<Callee, Excerpt> _excerpts = [];

    /// <summary>What a constructor does before its body, or all that an accessor without a body does.</summary>
    private void Prepare(Callee callee)
    {
        var self = _heap.PlaceOf(Scope.This);
        var cause = Scope.Cause;
        foreach (var (field, value, parameter) in callee.Starts)
            FieldIn(self, Scope.Types.Member(field), cause).Write(value is null ? Scope.VariableOf(parameter!).Shape : Visit(value), cause);

        if (callee.Chained is { } chained)
        {
            Place[] operands = [self, .. Arguments(callee.Chain?.Arguments ?? [])];
            Call(new Invocation(cause, Scope.Types.Member(chained), operands) { Role = ObjectReader.ChainRole, IsForced = true });
        }

        if (callee.Backing is not { } backing)
            return;

        var kept = backing.IsStatic ? _heap.PlaceIn(Shape.Shared, backing, backing.Type) : FieldIn(self, Scope.Types.Member(backing), cause);
        if (callee.Method.ReturnsVoid)
            kept.Write(Scope.VariableOf(callee.Parameters[^1]).Shape, cause);
        else
            _heap.Fill(Scope.Result, kept.Read());
    }

    private Shape Create(IOperation creation)
    {
        var type = Scope.TypeOf(creation)!;
        if (type.IsList() && creation is IObjectCreationOperation list)
            return CreateList(list, type);

        var made = new Variable(Scope, type);
        var region = type.IsOwnClass() ? Make(creation, RegionKind.Object, type) : null;
        var self = new Place(() => made.Shape, (shape, _) => made.Shape = _heap.Join(made.Shape, shape));
        made.Shape = region is null ? Shape.Null : new Shape(Traits.None, region);
        bool isKnown = region is not null || (type.HasParts() && (type.IsInSource() || StandIns.Covers(type)));
        if (creation is IWithOperation copy)
            isKnown = Clone(copy, self, region) && (isKnown || type.IsTupleType);
        else
            isKnown &= Construct(creation, type, self, region);

        if (!isKnown)
            made.Shape = _heap.Join(made.Shape, region is null && type.IsReferenceType ? Shape.Foreign : Shape.None);

        Initialize(self, ObjectReader.InitializerOf(creation));
        if (!isKnown)
        {
            _heap.Escape(made.Shape, () => Scope.Site(creation).Fault ?? Refusals.Of(creation));
            LeaveToPlainCode(creation);
        }

        return region is null ? made.Shape : Made(creation, region);
    }

    /// <summary>Visits the constructor, and tells whether it can be read.</summary>
    private bool Construct(IOperation creation, ITypeSymbol type, Place self, Region? region)
    {
        if (ObjectReader.ConstructorOf(creation, Scope) is not { } constructor)
            return false;

        var arguments = Arguments((creation as IObjectCreationOperation)?.Arguments ?? []);
        if (_project.Sources.Of(constructor) is not { } callee)
        {
            self.Write(Call(new Invocation(creation, constructor, arguments)).Read(), creation);
            return false;
        }

        // A struct is made field by field as soon as its initializer holds the variables.
        var initializer = ObjectReader.InitializerOf(creation);
        bool isForced = region?.IsOpen ?? (!_project.CanName(type) || initializer?.Descendants().Any(part => Scope.ShapeOf(part).Carries) == true);
        Place[] operands = callee.HasThis ? [self, .. arguments] : arguments;
        var result = Call(new Invocation(creation, constructor, operands) { IsForced = isForced, IsPlain = region is { IsOpen: false } });

        // A constructor's stand-in returns the struct.
        if (!callee.HasThis)
            self.Write(result.Read(), creation);

        var site = Scope.Site(creation);
        if (region is not null && (site.Carries || initializer?.Descendants().Any(part => Scope.ShapeOf(part).Carries) == true))
            _heap.Carry(region);

        return site.Fault is null;
    }

    /// <summary>Visits the copy that <c>with</c> starts from, and tells whether it is one of all the fields and no more.</summary>
    private bool Clone(IWithOperation copy, Place self, Region? region)
    {
        var original = Visit(copy.Operand);
        if (region is null)
        {
            self.Write(original, copy);
            return true;
        }

        var type = Scope.TypeOf(copy)!;
        foreach (var field in type.Lineage().SelectMany(ObjectTypes.Fields))
            _heap.Hold(region, field, _heap.PlaceIn(original, field, field.Type).Read());

        var copiers = type.Lineage().SelectMany(static one => one.InstanceConstructors)
            .Where(static one => one.Parameters is [var only] && only.Type.IsSame(one.ContainingType));
        bool isExact = (type.IsSealed || _project.Dispatch.Heirs(type).Count == 1) && copiers.All(static one => one.IsImplicitlyDeclared);
        if (!isExact)
            _heap.Change(self.Read(), null, copy, "it is not known what this changes");

        return isExact;
    }

    private Shape Initialize(Place made, IObjectOrCollectionInitializerOperation? initializer) =>
        Within(made, () => initializer is null ? Shape.None : Through(initializer));

    private Shape CreateList(IObjectCreationOperation creation, ITypeSymbol type)
    {
        var region = Make(creation, RegionKind.List, type);
        foreach (var argument in creation.Arguments)
            _heap.Hold(region, null, argument.Value.Type.Holds() == Kind.Integer ? Visit(argument.Value) : ItemsOf(argument.Value));

        Initialize(Place.Of(new Shape(Traits.None, region)), creation.Initializer);
        return Made(creation, region);
    }

    /// <summary>A new array, <c>stackalloc</c> or a collection expression.</summary>
    private Shape Collection(IOperation creation)
    {
        var type = Scope.TypeOf(creation)!;
        if (SpanReader.KindOf(type) is not { } kind)
        {
            VisitAll(creation.ChildOperations);
            LeaveToPlainCode(creation);
            return Shape.Foreign;
        }

        var (sizes, elements) = SpanReader.Contents(creation);
        if (type.Is("System.ReadOnlySpan") && elements is { Length: > LongestListed } && elements.All(static one => one.ConstantValue.HasValue))
            return new Shape(Traits.Shared);

        var region = Make(creation, kind, type);
        VisitAll(sizes);
        foreach (var element in elements ?? [])
        {
            var shape = element is ISpreadOperation spread
                ? Convert(ItemsOf(spread.Operand), Scope.Types.Of(spread.ElementType ?? type), type.Item(), spread)
                : Visit(element);
            _heap.Hold(region, null, shape);
        }

        _heap.Hold(region, null, elements is null ? Shape.Null : Shape.None);
        return Made(creation, region);
    }

    private Shape Duplicate(IOperation copy, Shape original, ITypeSymbol type)
    {
        var region = Make(copy, RegionKind.Array, type.IsSpan() ? _project.Compilation.CreateArrayTypeSymbol(type.Element()!) : type);
        _heap.Hold(region, null, _heap.Items(original));
        return Made(copy, region);
    }

    private Shape Delegate(IDelegateCreationOperation creation)
    {
        var group = creation.Target as IMethodReferenceOperation;
        var receiver = group?.Instance is { } instance && group.Method.MethodKind != MethodKind.LocalFunction ? Visit(instance) : null;
        if (ClosureOf(creation, creation, Scope) is not { } closure)
            return _heap.Join(Copied(creation), Shape.Unknown);

        var region = Scope.Regions[creation].Root;
        if (receiver is not null)
            _heap.Fill(closure.Receiver!, receiver);

        var held = Captured(closure.Callee, closure.Outer).Concat(new[] { closure.Receiver }.OfType<Variable>()).ToList();
        if (held.Exists(static variable => variable.Shape.Carries))
            _heap.Carry(region);

        if (Fault(closure, group) is { } fault)
            _heap.Escape(new Shape(Traits.None, region), () => fault(creation));

        if (_heap.IsSettled && !region.IsOpen)
            Release(held, creation, () => region.Escape ?? Refusals.Of(creation));

        if (region.Root.Escape is not null)
            CallFromAnywhere(creation, region);

        return new Shape(Traits.None, region);
    }

    /// <summary>Plain code that has a delegate may call it, with anything.</summary>
    private void CallFromAnywhere(IDelegateCreationOperation creation, Region region)
    {
        var parameters = (Scope.TypeOf(creation) as INamedTypeSymbol)?.DelegateInvokeMethod?.Parameters ?? [];
        CallDelegate(creation, new Shape(Traits.None, region), [.. parameters.Select(static one => Place.Of(Shape.Unknown.As(one.Type)))]);
        Scope.Site(creation).Carries = false;
    }

    /// <summary>A lambda that becomes an expression tree, which keeps the locals that it uses as a delegate does.</summary>
    private Shape Quoted(IAnonymousFunctionOperation lambda)
    {
        Release(Captured(new Callee(lambda.Symbol, lambda.Body), Scope), lambda, () => Refusals.Of(lambda));
        return Shape.None;
    }

    /// <summary>The delegate in a read-only field.</summary>
    private Shape Constant(IOperation read, IDelegateCreationOperation creation)
    {
        if (ClosureOf(read, creation, null) is not { } closure || Fault(closure, creation.Target as IMethodReferenceOperation) is not null)
            return Shape.Shared;

        return new Shape(Traits.None, Scope.Regions[read]);
    }

    private Closure? ClosureOf(IOperation site, IDelegateCreationOperation creation, Scope? scope)
    {
        if (Scope.Closures.TryGetValue(site, out var known))
            return known;

        var closure = creation.Target switch
        {
            IAnonymousFunctionOperation lambda when creation.Type?.TypeKind == TypeKind.Delegate =>
                new Closure(lambda.Symbol, new Callee(lambda.Symbol, lambda.Body), scope, null),
            IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } group =>
                new Closure(Scope.Types.Member(group.Method), _project.Sources.Of(group.Method), scope?.Home(group.Method), null),
            IMethodReferenceOperation group => Group(group),
            _ => null,
        };
        if (closure is null)
            return null;

        Scope.Closures[site] = closure;
        Make(site, RegionKind.Delegate, Scope.TypeOf(site)!).Closures.Add(closure);
        return closure;
    }

    private Closure? Group(IMethodReferenceOperation group)
    {
        var method = Scope.Types.Member(group.Method);
        var owner = group.Instance is { } instance ? Scope.TypeOf(instance) : group.ConstrainedToType is { } type ? Scope.Types.Of(type) : null;
        if (owner is { IsSealed: true } or { IsValueType: true })
            method = Dispatch.Implementation(owner, method);

        bool isUnknown = method.IsOverridable() && group.Instance?.Syntax is not BaseExpressionSyntax;
        return isUnknown ? null : new Closure(method, _project.Sources.Of(method), null, group.Instance is null ? null : new Variable(Scope, owner));
    }

    /// <summary>Why a delegate's code cannot be read where it is called.</summary>
    private Func<IOperation, Refusal>? Fault(Closure closure, IMethodReferenceOperation? group)
    {
        if (_project.Slopes.For(closure.Method) is not null)
            return null;

        if (closure.Callee is not { } callee)
        {
            Refusal NoRule(IOperation made) => new(made.Syntax, $"'{closure.Method.Name}' has no derivative rule. Pass a lambda");
            return Intrinsics.IsFunction(closure.Method) ? null : NoRule;
        }

        // The delegate owns a copy of a struct, which its method might change from call to call.
        bool keepsState = group?.Instance?.Type is { } owner && owner.IsMutableStruct() && !callee.IsNested && !_project.IsHost(owner)
            && !Assignments.IsReadOnlyMember(callee.Method);
        return _project.Inlining.Fault(callee) is { } fault ? _ => fault : keepsState ? Refusals.Of : null;
    }

    /// <summary>Hands variables to a plain lambda or local function. One that may run later must see them change.</summary>
    private void Release(IEnumerable<Variable> captured, IOperation use, Func<Refusal> cause)
    {
        foreach (var variable in captured)
        {
            _heap.Escape(variable.Shape, cause);
            if (variable.IsAssigned && variable != Scope.This && !Excerpt.EndsAtOnce(use))
                _heap.Box(variable, cause);
        }
    }

    /// <summary>The variables from outside a lambda or a local function that it uses.</summary>
    private List<Variable> Captured(Callee? callee, Scope? outer)
    {
        if (callee is not { IsNested: true, Body.Parent: { } function } || outer is null)
            return [];

        if (!_excerpts.TryGetValue(callee, out var excerpt))
        {
            excerpt = new Excerpt(function);
            _excerpts[callee] = excerpt;
        }

        List<Variable> captured = [.. excerpt.FreeLocals.Select(outer.VariableOf)];
        if (excerpt.UsesThis)
            captured.Add(outer.This);

        captured.ForEach(static variable => variable.IsCaptured = true);
        return captured;
    }
}
