using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// Calls of methods without source: those that have rules, and the others.
internal sealed partial class Analysis
{
    private const string Unseen = "it is not known what this call changes (mark it [Pure] if nothing)";

    private Shape Intrinsical(IInvocationOperation call, IMethodSymbol method, Intrinsic intrinsic)
    {
        var operands = Operands.InOrder(call);
        if (intrinsic is Intrinsic.Stage or Intrinsic.Terminal)
            return Query(call, method, operands, isStage: intrinsic == Intrinsic.Stage);

        var shapes = operands.Select(Visit).ToArray();
        var types = operands.Select(operand => Scope.TypeOf(Operands.Unwrapped(operand))).ToArray();
        var number = shapes.Any(static shape => shape.Carries) ? Shape.Varying : Shape.None;
        void Write(int target, Shape value) => _heap.PlaceIn(shapes[target], null, types[target].Item()).Write(value, call);
        switch (intrinsic)
        {
            case Intrinsic.Mark:
                Scope.Site(call).IsRead = true;
                return MarkReader.ShapeOf(method.Name, shapes);
            case Intrinsic.NullCheck or Intrinsic.TypeOf:
                return Shape.None;
            case Intrinsic.Slice:
                return shapes[0];
            case Intrinsic.Duplicate:
                return Duplicate(call, shapes[0], types[0]!);
            case Intrinsic.Unwrap:
                return shapes.Skip(1).Aggregate(shapes[0].Part(ObjectTypes.Content), _heap.Join);
            case Intrinsic.Rewrite:
                Write(0, method.Name == "Fill" ? shapes[1] : Shape.Null);
                return Shape.None;
            case Intrinsic.Copy:
                Write(Array.FindLastIndex(types, static type => type.Element() is not null), _heap.Items(shapes[0]));
                return Shape.None;
            case Intrinsic.List:
                Write(0, method.Name == "AddRange" ? ItemsOf(operands[1]) : shapes.Length > 1 ? shapes[1] : Shape.None);
                if (_heap.IsSettled && shapes[0].Region is not { IsOpen: true })
                    LeaveToPlainCode(call, () => shapes[0].Region?.Escape ?? Refusals.ForeignWrite(call.Syntax));

                return Shape.None;
            case Intrinsic.Matrix:
                Write(MatrixCalls.Target(method), number);
                return Shape.None;
            case Intrinsic.Tensor when method.ReturnsVoid:
                Write(shapes.Length - 1, number);
                return Shape.None;
            case Intrinsic.Function or Intrinsic.Namesake:
                return Function(call, method, shapes);
            default:
                return number;
        }
    }

    /// <summary>The result of a function of numbers, from its arguments in the order of its parameters.</summary>
    private static Shape Function(IOperation call, IMethodSymbol method, Shape[] arguments)
    {
        if (ShapeParameters.Fault(method, index => arguments[index].Carries) is { } reason)
            throw new NotDifferentiableException(call.Syntax, reason);

        var number = arguments.Any(static shape => shape.Carries) ? Shape.Varying : Shape.None;
        return method.ReturnType.IsTupleType ? new Shape(Traits.None, Parts: [number, number]) : number;
    }

    /// <summary>The elements of a sequence that a rule will run through.</summary>
    private Shape ItemsOf(IOperation sequence)
    {
        Visit(sequence);
        return ItemsOf(sequence, Scope.ShapeOf(Operands.Unwrapped(sequence)));
    }

    private Shape ItemsOf(IOperation sequence, Shape shape)
    {
        var element = Scope.TypeOf(sequence).Item();
        if (shape.Region is { } region && !region.Items.Type.IsSame(element))
            _heap.Escape(shape, () => new Refusal(sequence.Syntax, "an enumerator has no derivative. Use an array, a span or a list"));

        return _heap.Items(shape).As(element);
    }

    /// <summary>An operator of LINQ. It is read only if it meets the variables: on data alone it runs as written.</summary>
    private Shape Query(IInvocationOperation call, IMethodSymbol method, IOperation[] operands, bool isStage)
    {
        var shapes = operands.Select(Visit).ToArray();
        var types = operands.Select(Scope.TypeOf).ToArray();
        Shape Items(int operand) => ItemsOf(operands[operand], Scope.ShapeOf(Operands.Unwrapped(operands[operand])));
        Shape Apply(params Shape[] arguments) => CallDelegate(call, shapes[^1], [.. arguments.Select(Place.Of)]).Read();

        bool hasFunction = method.OriginalDefinition.Parameters.LastOrDefault()?.Type.TypeKind == TypeKind.Delegate;
        var first = method.Name switch { "Range" => Shape.None, "Repeat" => shapes[0], _ => Items(0) };
        var yielded = method.Name switch
        {
            "Zip" => hasFunction ? Apply(first, Items(1)) : new Shape(Traits.None, Parts: [first, Items(1)]),
            "Aggregate" => Aggregate(call, operands.Length == 3 ? shapes[1] : first, total => Apply(total, first)),
            "Select" or "Sum" or "Average" or "Max" or "Min" when hasFunction => Apply(first, Shape.None),
            _ => hasFunction ? _heap.Join(first, Apply(first, Shape.None).As(_project.Flag)) : first,
        };

        RegionKind? kind = method.Name switch
        {
            _ when isStage => RegionKind.Query,
            "ToArray" => RegionKind.Array,
            "ToList" => RegionKind.List,
            _ => null,
        };
        var region = kind is { } made ? Make(call, made, method.ReturnType) : null;
        if (region is not null)
            _heap.Hold(region, null, yielded);

        bool carries = yielded.Carries || region is { Carries: true } || shapes.Any(static shape => shape.Carries);
        if (carries)
            Want(operands, region);

        var result = region is null ? yielded : new Shape(Traits.None, region);
        var site = Scope.Site(call, QueryReader.Role);
        site.IsRead = carries && region?.Root.IsOpen != false;
        if (_heap.IsSettled && !site.IsRead)
        {
            _heap.Escape(result, () => Refusals.Of(call));
            LeaveToPlainCode(call, () => region?.Root.Escape ?? Refusals.Of(call));
        }

        return result;
    }

    /// <summary>Opens a query's result, and the stages before it that only count, which cost less as a loop than as objects.</summary>
    private void Want(IOperation[] sources, Region? result)
    {
        if (result is not null)
            _heap.Carry(result);

        foreach (var source in sources.Select(Operands.Unwrapped))
        {
            bool onlyCounts = source is IInvocationOperation stage
                && stage.Arguments.All(static one => one.Parameter?.Type.TypeKind != TypeKind.Delegate);
            if (onlyCounts && Scope.Regions.TryGetValue(source, out var region) && region.Kind == RegionKind.Query)
                _heap.Carry(region);
        }
    }

    /// <summary>The running total is the call's own value of the round before.</summary>
    private Shape Aggregate(IOperation call, Shape seed, Func<Shape, Shape> step)
    {
        var before = _heap.Join(Scope.ShapeOf(call), seed.As(Scope.TypeOf(call)));
        var after = _heap.Join(before, step(before).As(Scope.TypeOf(call)));
        _heap.HasGrown |= !ReferenceEquals(after, before);
        return after;
    }

    private Place CallLibrary(Invocation call, IMethodSymbol method)
    {
        int first = call.Operands.Length - method.Parameters.Length;
        ParsesText |= Library.ParsesText(method);
        _heap.IsSynchronized = Library.IsSynchronized(method);
        string reason = Library.IsOfRuntime(method) ? "this changes the model's own data" : Unseen;
        if (first > 0 && Library.ChangesReceiver(method))
        {
            if (method.ContainingType.IsMutableStruct() && !method.IsReadOnly)
                call.Operands[0].Write(Shape.Foreign, call.Site);

            _heap.Change(call.Operands[0].Read(), call.Receiver, call.Site, reason);
        }

        foreach (var parameter in first < 0 ? [] : method.Parameters)
            Pass(call, parameter, call.Operands[first + parameter.Ordinal], reason);

        _heap.IsSynchronized = false;
        var shapes = call.Operands.Select(static operand => operand.Read()).ToList();
        var result = LibraryResult(method, shapes);
        return new Place(() => result, (value, cause) =>
        {
            // A reference that it returns may lead into any of its operands.
            _heap.Escape(value, () => Refusals.Of(cause));
            var reached = shapes.Count == 0 || first > 0 ? _heap.Join(result, Shape.Unknown) : Shape.Foreign;
            _heap.Change(reached, _project.Compilation.CreateArrayTypeSymbol(method.ReturnType), cause, reason);
            shapes.ForEach(shape => _heap.Change(shape, null, cause, reason));
            foreach (var lent in method.Parameters.Where(parameter => first >= 0 && parameter.RefKind != RefKind.None))
                call.Operands[first + lent.Ordinal].Write(Shape.Unknown, cause);
        });
    }

    private void Pass(Invocation call, IParameterSymbol parameter, Place argument, string reason)
    {
        var method = (IMethodSymbol)parameter.ContainingSymbol;
        if (parameter.RefKind is RefKind.Ref or RefKind.Out)
            argument.Write(Shape.Unknown, call.Site);

        var shape = argument.Read();
        if (Library.ChangesArgument(parameter) && parameter.RefKind != RefKind.Out)
            _heap.Change(shape, parameter.Type, call.Site, reason);

        // Whoever gets a delegate may call it, also one that the row did not make.
        if (parameter.Type is INamedTypeSymbol { DelegateInvokeMethod: { } invoke })
        {
            _heap.Escape(shape, () => Refusals.Of(call.Site));
            var given = invoke.Parameters.Select(static one => Place.Of(Shape.Unknown.As(one.Type)));
            CallDelegate(call.Site, shape, [.. given], role: $"{call.Role} {parameter.Name}");
        }

        bool keepsAddress = method.RefKind != RefKind.None || ResultType(method).IsRefLikeType;
        var passed = call.Site.ChildOperations.OfType<IArgumentOperation>().FirstOrDefault(one => one.Parameter?.Ordinal == parameter.Ordinal);
        bool takesInterface = parameter.Type.TypeKind == TypeKind.Interface;
        if (passed is not null && takesInterface && Scope.TypeOf(Operands.Unwrapped(passed.Value)) is { } own && own.IsInSource())
            CallBack(call.Site, parameter.Type, argument, own);

        if (keepsAddress && parameter.RefKind is not (RefKind.None or RefKind.Out) && passed is not null && Assignments.IsVariable(passed.Value))
            TakeAddress(passed.Value, call.Site, writes: false);
    }

    /// <summary>A library that gets one of the project's objects as an interface, such as a comparer, may call any of its methods.</summary>
    private void CallBack(IOperation site, ITypeSymbol contract, Place argument, ITypeSymbol type)
    {
        var methods = contract.AllInterfaces.Prepend(contract).SelectMany(static one => one.GetMembers()).OfType<IMethodSymbol>();
        foreach (var method in methods.Where(static one => !one.IsStatic && !one.IsGenericMethod))
        {
            var result = CallPlainly(site, method, argument, type, Shape.Unknown);
            if (method.Name == "GetEnumerator" && result.Read().Region is { Kind: RegionKind.Object } made)
                made.Types.ToList().ForEach(enumerator => CallBack(site, method.ReturnType, result, enumerator));
        }
    }

    private static ITypeSymbol ResultType(IMethodSymbol method) =>
        method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType;

    private static Shape LibraryResult(IMethodSymbol method, List<Shape> operands)
    {
        static bool IsShared(Shape part) => part.Has(Traits.Shared) || part.Region is { IsShared: true };
        var type = ResultType(method);
        bool holdsShared = operands.Exists(static operand => operand.Any(IsShared));
        bool isAllShared = operands.TrueForAll(static operand => !operand.MayBeMade);

        // A new struct, such as a span, may be a window on what it was made from.
        var result = Library.IsOfConsole(method) ? Shape.Foreign
            : Library.MakesResult(method) && !(type.IsValueType && holdsShared && method.Name != "GetEnumerator") ? Shape.Foreign
            : method.MethodKind == MethodKind.PropertyGet && isAllShared ? Shape.Shared
            : Shape.Unknown;
        return result.As(type);
    }

    /// <summary>A virtual call that may run code from elsewhere. .NET's own interfaces are taken to do what they say.</summary>
    private Place CallUnknown(Invocation call)
    {
        if (!Library.IsOfRuntime(call.Method) && call.Method.MethodKind != MethodKind.PropertyGet && !Library.IsDeclaredPure(call.Method))
            _heap.ChangeModel(call.Site, Unseen);

        return CallLibrary(call, call.Method);
    }

    /// <summary>A call of a delegate that the row did not make.</summary>
    private Place CallHidden(IOperation call, Place[] arguments)
    {
        var invoke = (call as IInvocationOperation)?.TargetMethod;
        bool isPure = invoke is { MethodKind: MethodKind.DelegateInvoke } && Library.IsDeclaredPure(invoke);
        if (!isPure)
            _heap.ChangeModel(call, "it is not known what this delegate changes");

        for (int index = 0; index < arguments.Length; index++)
        {
            if (invoke is { MethodKind: MethodKind.DelegateInvoke } && invoke.Parameters[index].RefKind is RefKind.Ref or RefKind.Out)
                arguments[index].Write(Shape.Unknown, call);
            if (!isPure)
                _heap.Change(arguments[index].Read(), null, call, Unseen);
        }

        return Place.Of(Shape.Unknown);
    }
}
