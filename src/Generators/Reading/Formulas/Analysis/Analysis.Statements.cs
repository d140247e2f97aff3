using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// Statements, and the patterns and deconstructions by which they bind locals.
internal sealed partial class Analysis
{
    private bool Statement(IOperation operation)
    {
        switch (operation)
        {
            case ILocalFunctionOperation:
                return true;
            case IReturnOperation { ReturnedValue: { } value } when Scope.Callee.Method.RefKind != RefKind.None:
                _heap.Refer(Scope.Result, Located(value));
                return true;
            case IReturnOperation { ReturnedValue: { } value }:
                _heap.Fill(Scope.Result, Visit(value));
                return true;
            case IForEachLoopOperation loop:
                ForEach(loop);
                return true;
            case ISwitchOperation choice:
                Switch(choice);
                return true;
            case IBlockOperation or IVariableDeclarationGroupOperation or ILoopOperation or IBranchOperation or IEmptyOperation or IReturnOperation
                or IExpressionStatementOperation or IConditionalOperation { Type: null, Syntax: StatementSyntax }:
                VisitAll(operation.ChildOperations);
                return true;
            default:
                return false;
        }
    }

    private Shape Declare(IVariableDeclaratorOperation declarator)
    {
        var variable = Scope.VariableOf(declarator.Symbol);
        if (declarator.GetVariableInitializer()?.Value is not { } first)
            _heap.Fill(variable, declarator.Parent is ICatchClauseOperation ? Shape.Unknown : Shape.None);
        else if (declarator.Symbol.RefKind == RefKind.None)
            _heap.Fill(variable, Visit(first));
        else
            _heap.Refer(variable, Located(first));

        return variable.Shape;
    }

    private void Switch(ISwitchOperation choice)
    {
        var value = Visit(choice.Value);
        foreach (var clause in choice.Cases.SelectMany(static section => section.Clauses))
        {
            if (clause is IPatternCaseClauseOperation guarded)
            {
                Match(guarded.Pattern, value);
                VisitAll([guarded.Guard]);
            }
        }

        VisitAll(choice.Cases.SelectMany(static section => section.Body));
    }

    private void ForEach(IForEachLoopOperation loop)
    {
        var collection = Operands.Unwrapped(loop.Collection);
        var info = loop.SemanticModel!.GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax);
        var element = info.ElementType is { } declared ? Scope.Types.Of(declared) : _project.Real;
        var items = Visit(collection);
        var type = Scope.TypeOf(collection);
        bool isKnown = type.Element() is not null || (items.Region is { Kind: not RegionKind.Object } && type.Item().IsSame(element));
        var place = isKnown ? _heap.PlaceIn(items, null, element) : Enumerate(loop, info, items, type);
        switch (loop.LoopControlVariable)
        {
            case IVariableDeclaratorOperation { Symbol: { RefKind: not RefKind.None } local }:
                _heap.Refer(Scope.VariableOf(local), place);
                break;
            case IVariableDeclaratorOperation { Symbol: var local }:
                _heap.Fill(Scope.VariableOf(local), Convert(place.Read(), element, Scope.Types.Of(local.Type), loop));
                break;
            case var target:
                var parts = loop.Syntax is ForEachVariableStatementSyntax syntax ? loop.SemanticModel!.GetDeconstructionInfo(syntax) : default;
                Deconstruct(target, place.Read(), element, parts);
                break;
        }

        if (loop.LoopControlVariable is IVariableDeclaratorOperation control)
            Note(control, Scope.VariableOf(control.Symbol).Shape);

        Visit(loop.Body);
    }

    /// <summary>An enumerator is always plain code. Its methods are visited for what they write.</summary>
    private Place Enumerate(IForEachLoopOperation loop, ForEachStatementInfo info, Shape items, ITypeSymbol? type)
    {
        _heap.Escape(items, () => new Refusal(loop.Collection.Syntax, "an enumerator has no derivative. Loop over an array, a span or a list"));
        if (info is not { GetEnumeratorMethod: { } start, MoveNextMethod: { } move, CurrentProperty.GetMethod: { } current })
            return Place.Of(Shape.Unknown);

        // .NET's own enumerators change only themselves.
        if (!start.IsInSource() && items.Region?.Kind != RegionKind.Object)
            return _heap.PlaceIn(items, null, Scope.Types.Of(current.ReturnType));

        var enumerator = CallPlainly(loop, start, Place.Of(items), type).Read();
        var own = Scope.Types.Of(start.ReturnType);
        foreach (var method in new[] { move, info.DisposeMethod }.OfType<IMethodSymbol>())
            CallPlainly(loop, method, Place.Of(enumerator), own);

        return CallPlainly(loop, current, Place.Of(enumerator), own);
    }

    private void Dispose(IOperation statement, IOperation resources)
    {
        IOperation[] each = resources is IVariableDeclarationGroupOperation group
            ? [.. group.Declarations.SelectMany(static one => one.Declarators)]
            : [resources];
        foreach (var resource in each)
        {
            var type = resource is IVariableDeclaratorOperation { Symbol.Type: var declared } ? Scope.Types.Of(declared) : Scope.TypeOf(resource);
            var owners = type is null ? [] : type.Lineage().Concat(type.AllInterfaces);
            var methods = owners.SelectMany(static one => one.GetMembers("Dispose")).OfType<IMethodSymbol>();
            if (methods.FirstOrDefault(static one => one.Parameters.IsEmpty) is { } method)
                CallPlainly(resource, method, Place.Of(Scope.ShapeOf(resource)), type);
        }

        LeaveToPlainCode(statement);
    }

    private void Deconstruct(IOperation target, Shape value, ITypeSymbol type, DeconstructionInfo info)
    {
        if (target is IDeclarationExpressionOperation declaration)
        {
            Deconstruct(declaration.Expression, value, type, info);
            return;
        }

        if (target is not ITupleOperation { Elements: var targets })
        {
            var converted = Convert(value, type, Scope.TypeOf(target) ?? type, target);
            PlaceOf(target).Write(converted, target);
            Note(target, converted);
            return;
        }

        var parts = Split(target, value, type, info.Method);
        for (int index = 0; index < Math.Min(targets.Length, parts.Length); index++)
            Deconstruct(targets[index], parts[index].Shape, parts[index].Type, index < info.Nested.Length ? info.Nested[index] : default);
    }

    /// <summary>The items of a tuple, or what a <c>Deconstruct</c> gives.</summary>
    private (Shape Shape, ITypeSymbol Type)[] Split(IOperation site, Shape value, ITypeSymbol type, IMethodSymbol? method)
    {
        if (method is null)
            return type.IsTupleType ? [.. _project.Parts(type).Select((part, position) => (value.Part(position).As(part.Type), part.Type))] : [];

        method = Scope.Types.Member(method.GetConstructedReducedFrom() ?? method);
        if (Deconstructions.Fields(_project, method) is { } fields)
            return [.. fields.Select(field => (FieldIn(Place.Of(value), field, site).Read(), field.Type))];

        var results = method.Parameters.Where(static one => one.RefKind == RefKind.Out).Select(one => new Variable(Scope, one.Type)).ToList();
        Place[] outputs = [.. results.Select(result => new Place(() => result.Shape, (shape, _) => result.Shape = _heap.Join(result.Shape, shape)))];
        Call(new Invocation(site, method, [Place.Of(value), .. outputs]) { Receiver = type, IsVirtual = true });
        return [.. results.Select(static result => (result.Shape.As(result.Type), result.Type!))];
    }

    private void Match(IPatternOperation pattern, Shape value)
    {
        var (type, narrowed) = (Scope.Types.Of(pattern.InputType), Scope.Types.Of(pattern.NarrowedType));
        Scope.Shapes[pattern] = value;
        var matched = Convert(value, type, narrowed, pattern);
        switch (pattern)
        {
            case IRecursivePatternOperation recursive:
                MatchParts(recursive, matched, narrowed);
                break;
            case IListPatternOperation or ISlicePatternOperation:
                _heap.Escape(value, () => Refusals.Of(pattern));
                foreach (var inner in pattern.ChildOperations.OfType<IPatternOperation>())
                    Match(inner, Shape.Unknown.As(inner.InputType));

                break;
            default:
                foreach (var inner in pattern.ChildOperations.OfType<IPatternOperation>())
                    Match(inner, Convert(value, type, Scope.Types.Of(inner.InputType), inner));

                break;
        }

        var declared = (pattern as IDeclarationPatternOperation)?.DeclaredSymbol ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol
            ?? (pattern as IListPatternOperation)?.DeclaredSymbol;
        if (declared is ILocalSymbol local)
            _heap.Assign(Scope.VariableOf(local), matched, pattern);
    }

    private void MatchParts(IRecursivePatternOperation pattern, Shape value, ITypeSymbol type)
    {
        var positions = pattern.DeconstructionSubpatterns;
        var parts = positions.IsEmpty ? [] : Split(pattern, value, type, pattern.DeconstructSymbol as IMethodSymbol);
        for (int index = 0; index < positions.Length; index++)
            Match(positions[index], index < parts.Length ? parts[index].Shape : Shape.Unknown);

        foreach (var property in pattern.PropertySubpatterns)
            Match(property.Pattern, Within(Place.Of(value), () => Visit(property.Member)));
    }
}
