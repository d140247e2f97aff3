using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the syntax of arrays and spans: scratch, elements, ranges and lengths.</summary>
internal sealed class SpanReader(Reader reader)
{
    private static readonly string LengthCode = Template.Input(0) + ".Length";

    private readonly Dictionary<Cell, SyntaxNode> _allocations = [];
    private readonly HashSet<Cell> _aliased = [];

    private Builder Code => reader.Code;

    private Term Zero => reader.Graph.Integer(0);

    public static bool IsLength(Plain plain) => plain.Code == LengthCode;

    public Value? Read(IOperation operation) => operation switch
    {
        IPropertyReferenceOperation { Property.Name: "Length", Instance: { } owner } when owner.Type.HasView() => ViewOf(owner).Length,
        IPropertyReferenceOperation { Property.Name: "IsEmpty", Instance: { } owner } when owner.Type.HasView() =>
            ViewOf(owner).Length.IsZero(),
        IImplicitIndexerReferenceOperation { Instance: var owner, Argument: var range }
            when owner.Type.HasView() && range.Type.Is("System.Range") =>
            Slice(ViewOf(owner), range),
        IArrayElementReferenceOperation { ArrayReference: var owner, Indices: [var range] }
            when owner.Type.HasView() && range.Type.Is("System.Range") =>
            owner.Type.Element().IsReal() && !reader.Choices.IsPlain(operation.Syntax) ? Duplicate(Slice(ViewOf(owner), range)) : null,
        _ => Element(operation)?.Get() ?? Allocation(operation),
    };

    /// <summary>A conversion between an array and a span, or of what makes one.</summary>
    public Value? Convert(IConversionOperation cast)
    {
        if (!cast.Type.HasView())
            return null;

        bool isOnStack = cast.Operand.Syntax is StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax;
        if (cast.Operand is ICollectionExpressionOperation || isOnStack)
            return cast.Type.Element().IsReal() && !reader.Choices.IsPlain(cast.Operand.Syntax) ? Scratch(cast.Operand) : null;

        if (cast.Operand is IInvocationOperation { TargetMethod.Name: "Clone", Instance: { Type: IArrayTypeSymbol } array })
        {
            bool copiesReals = cast.Type.Element().IsReal() && array.Type.HasView();
            return copiesReals && !reader.Choices.IsPlain(cast.Syntax) ? Duplicate(ViewOf(array)) : null;
        }

        return cast.Operand.Type.HasView() ? ViewOf(cast.Operand) : null;
    }

    public ElementSlot? Element(IOperation operation) => operation switch
    {
        IArrayElementReferenceOperation { Indices: [var index] } read => Element(read.ArrayReference, index),
        IArrayElementReferenceOperation { Indices: [var row, var column] } read => Element(read.ArrayReference, row, column),
        IPropertyReferenceOperation { Instance: { } owner, Arguments: [var index] } => Element(owner, index.Value),
        IImplicitIndexerReferenceOperation read => Element(read.Instance, read.Argument),
        _ => null,
    };

    public View ViewOf(IOperation operation) => ViewOf(reader.Expressions.Read(operation), operation.Type!);

    public View ViewOf(Value value, ITypeSymbol type)
    {
        if (value is View view)
            return view;

        var source = reader.As(Kind.Object, value);
        var element = type.Element()!;
        bool isGrid = type is IArrayTypeSymbol { Rank: 2 };
        string access = isGrid ? $"FormulaLanes.Flat({Template.Input(0)})" : Template.Input(0);
        Term Length(int dimension) =>
            Code.Compute($"{Template.Input(0)}.GetLength({Template.Input(1)})", Kind.Integer, source, Zero.Of(dimension));
        var cell = new Cell(Storage.Data, element.Holds(), access, element.FullName());
        return new View(cell, Zero, Code.Compute(LengthCode, Kind.Integer, source))
        {
            Source = source,
            Grid = isGrid ? (Length(0), Length(1)) : null,
            IsWhole = true,
        };
    }

    public View Slice(View view, Term start, Term length)
    {
        Code.Add(new Check(start, view.Length, length));
        return view with { Offset = view.Offset + start, Length = length, IsWhole = false };
    }

    public View Slice(View view, IOperation range)
    {
        if (range is not IRangeOperation ends)
            throw new NotDifferentiableException(range, "a range must be written in place. Use Slice");

        var start = ends.LeftOperand is null ? Zero : Offset(ends.LeftOperand, view);
        var end = ends.RightOperand is null ? view.Length : Offset(ends.RightOperand, view);
        return Slice(view, start, end - start);
    }

    /// <summary>An <c>int</c> or an <c>Index</c>, counted from the start of a view.</summary>
    public Term Offset(IOperation index, View view) => index switch
    {
        { Type.SpecialType: SpecialType.System_Int32 } => reader.Integer(index),
        IConversionOperation { Operand: { Type.SpecialType: SpecialType.System_Int32 } number } => reader.Integer(number),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } back => view.Length - reader.Integer(back.Operand),
        _ => Code.Compute(
            index.Type.Is("System.Index") ? $"{Template.Input(0)}.GetOffset({Template.Input(1)})" : $"checked((int){Template.Input(0)})",
            Kind.Integer,
            reader.As(Kind.Object, reader.Expressions.Read(index)),
            view.Length),
    };

    public View Allocate(Term length, SyntaxNode syntax)
    {
        var cell = new Cell(Storage.Scratch, Kind.Real, "scratch");
        var allocation = new Allocate(reader.Graph.Leaf(Kind.Integer, "start"), Storage.Scratch, length);
        Code.Add(allocation);
        _allocations[cell] = syntax;
        return new View(cell, allocation.Start, length);
    }

    /// <summary>New scratch with the same elements.</summary>
    public View Duplicate(View view)
    {
        var copy = Allocate(view.Length, Code.Syntax);
        CopyElements(view, copy);
        return copy with { Grid = view.Grid };
    }

    /// <summary>Copies as <c>CopyTo</c> does, which allows the two to overlap.</summary>
    public void Copy(View from, View to)
    {
        // A span that is reassigned may come to refer to any scratch, by an assignment that has not been read yet.
        bool areScratch = from.Cell.Storage == Storage.Scratch && to.Cell.Storage == Storage.Scratch;
        bool mayOverlap = areScratch && (from.Cell.Group == to.Cell.Group || _aliased.Contains(from.Cell) || _aliased.Contains(to.Cell));
        CopyElements(mayOverlap ? Duplicate(from) : from, to);
    }

    /// <summary>The element at an index that is known to be within the view.</summary>
    public ElementSlot At(View view, Term index) => new(reader, view, view.Offset + index);

    /// <summary>Notes that a span that is reassigned refers to this cell, so that a later assignment may join it with another.</summary>
    public void NoteAlias(Cell cell) => _aliased.Add(cell);

    /// <summary>What to throw when plain code needs a span. Scratch can become a plain array, and the point cannot.</summary>
    public Exception Escape(Cell cell, NotDifferentiableException reason) =>
        _allocations.TryGetValue(cell, out var allocation) ? reader.Choices.MakePlain(allocation, reason) : reason;

    private void CopyElements(View from, View to) => Code.For(from.Length, index => At(to, index).Set(At(from, index).Get()));

    private ElementSlot? Element(IOperation owner, IOperation index)
    {
        if (!owner.Type.HasView() || index.Type.Is("System.Range"))
            return null;

        var view = ViewOf(owner);
        var offset = Offset(index, view);
        if (!view.IsWhole)
            Code.Add(new Check(offset, view.Length));

        return At(view, offset);
    }

    private ElementSlot? Element(IOperation owner, IOperation first, IOperation second)
    {
        if (!owner.Type.HasView() || ViewOf(owner) is not { Grid: var (rows, columns) } view)
            return null;

        Term row = Offset(first, view), column = Offset(second, view);
        Code.Add(new Check(row, rows));
        Code.Add(new Check(column, columns));
        return At(view, (row * columns) + column);
    }

    private View? Allocation(IOperation operation) =>
        operation.Type.Element().IsReal() && !reader.Choices.IsPlain(operation.Syntax) ? Scratch(operation) : null;

    private View? Scratch(IOperation operation) => operation switch
    {
        IArrayCreationOperation { Initializer: null, DimensionSizes: [var length] } => Allocate(reader.Integer(length), operation.Syntax),
        IArrayCreationOperation { Initializer: null, DimensionSizes: [var rows, var columns] } =>
            Grid(reader.Integer(rows), reader.Integer(columns), operation.Syntax),
        IArrayCreationOperation { Initializer: { } listed, DimensionSizes.Length: 1 } => Listed(listed.ElementValues, operation.Syntax),
        IArrayCreationOperation { Initializer.ElementValues: [IArrayInitializerOperation first, ..] rows } =>
            Listed([.. rows.SelectMany(static row => row.ChildOperations)], operation.Syntax) with
            {
                Grid = (Zero.Of(rows.Length), Zero.Of(first.ElementValues.Length)),
            },
        ICollectionExpressionOperation listed when !listed.Elements.Any(static item => item is ISpreadOperation) =>
            Listed(listed.Elements, operation.Syntax),
        ICollectionExpressionOperation listed when reader.Choices.IsThorough => Joined(listed),
        IConversionOperation cast => Scratch(cast.Operand),
        { Syntax: StackAllocArrayCreationExpressionSyntax { Initializer: null } } =>
            Allocate(reader.Integer(operation.ChildOperations.First()), operation.Syntax),
        { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } =>
            Listed([.. operation.ChildOperations.Skip(1)], operation.Syntax),
        _ => null,
    };

    /// <summary>A collection expression with spreads.</summary>
    private View? Joined(ICollectionExpressionOperation listed)
    {
        List<View> parts = [];
        foreach (var item in listed.Elements)
        {
            var part = item is not ISpreadOperation spread ? Listed([item], listed.Syntax)
                : new QueryReader(reader).Collect(spread.Operand, listed.Type!, listed.Syntax) as View;
            if (part is null || listed.Elements.Length == 1)
                return part;

            parts.Add(part);
        }

        var whole = Allocate(parts.Aggregate(Zero, static (sum, part) => sum + part.Length), listed.Syntax);
        var start = whole.Offset;
        foreach (var part in parts)
        {
            CopyElements(part, whole with { Offset = start });
            start += part.Length;
        }

        return whole;
    }

    private View Grid(Term rows, Term columns, SyntaxNode syntax) => Allocate(rows * columns, syntax) with { Grid = (rows, columns) };

    private View Listed(IReadOnlyList<IOperation> elements, SyntaxNode syntax)
    {
        var view = Allocate(Zero.Of(elements.Count), syntax);
        for (int index = 0; index < elements.Count; index++)
            At(view, Zero.Of(index)).Set(reader.Expressions.Read(elements[index]));

        return view;
    }
}
