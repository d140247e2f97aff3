using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Starts the sequences that loops and queries step through: scratch, lists, queries, and the collections of plain code.</summary>
internal sealed class SequenceReader(Reader reader)
{
    private Builder Code => reader.Code;

    /// <summary>Evaluates a source now, and gives what starts to enumerate it.</summary>
    public Func<Cursor, Sequence> Source(IOperation source)
    {
        var inner = Operands.Unwrapped(source);

        // A conversion may also change the type of the elements, and then only the interface gives the right ones.
        var innerType = reader.TypeOf(inner);
        if (innerType.Item().IsSame(reader.TypeOf(source).Item()) && innerType is { IsValueType: false } or { Name: "ImmutableArray" })
            source = inner;

        var (value, type, shape) = (reader.Read(source), reader.TypeOf(source)!, reader.Scope.ShapeOf(source));
        return cursor => Start(value, type, shape, cursor);
    }

    public Sequence Spread(ISpreadOperation spread, ITypeSymbol element, Cursor cursor)
    {
        var given = spread.ElementType is { } type ? reader.Resolve(type) : element;
        return Source(spread.Operand)(cursor).Then((item, _, next) => next(reader.Casts.Convert(item, given, element)));
    }

    /// <param name="value">The collection.</param>
    /// <param name="type">Its type.</param>
    /// <param name="shape">What the analysis found for it.</param>
    /// <param name="cursor">The run.</param>
    /// <param name="pattern">The methods that a <c>foreach</c> uses. Without them, those of <c>IEnumerable</c> serve.</param>
    public Sequence Start(Value value, ITypeSymbol type, Shape shape, Cursor cursor, ForEachStatementInfo? pattern = null)
    {
        if (value is Choice choice)
        {
            Code.NotNull(!choice.Tag.IsZero(), choice.Tag);
            value = choice.Options is [var only] ? only : throw reader.Refuse("this is now one query and now another. Run each where it is made");
        }

        if (value is Query query)
            return query.Start(cursor);
        if (value is Reference list)
            return reader.Lists.Enumerate(list, cursor);

        // A list that the row could change must be enumerated, so that it throws as it does in C#.
        bool isFixed = type.IsList() && !shape.MayBeMade && !reader.ChangesModel;
        if (value is not View && !isFixed && !type.HasView() && !(type.Element() is not null && type.Rank() == 1) && type.Name != "ImmutableArray")
            return Enumerate(value, type, cursor, pattern);

        var view = reader.Spans.ViewOf(value, type);
        return Sequence.Indexed(view.Length, place => reader.Spans.At(view, place).Get());
    }

    /// <summary>A sequence's elements in new scratch.</summary>
    public View Collect(Memory memory, Func<Cursor, Sequence> start)
    {
        var cursor = new Cursor(Code);
        var items = start(cursor);
        if (items is not { Count: { } count, IsFiltered: false } || cursor.CanStop)
            return reader.Lists.Gather(memory, cursor, items);

        var view = reader.Spans.Allocate(memory, count);
        cursor.Repeat(count, place => items.Visit(place, reader.Spans.At(view, place).Set));
        return view;
    }

    private Sequence Enumerate(Value value, ITypeSymbol type, Cursor cursor, ForEachStatementInfo? pattern)
    {
        var start = pattern?.GetEnumeratorMethod is { } named ? reader.Scope.Types.Member(named.GetConstructedReducedFrom() ?? named) : StartOf(type);
        var element = pattern?.ElementType is { } declared ? reader.Resolve(declared) : type.Item()!;
        string Begin(string? source, Holes holes) => start.IsStatic || start.ContainingType.IsExtension
            ? $"{reader.Name(start.IsStatic ? start.ContainingType : start.ContainingType.ContainingType)}.GetEnumerator({source})"
            : $"(({reader.Name(start.ContainingType)}){source}).GetEnumerator()";

        var kind = start.ReturnType;
        var enumerator = reader.NewSlot(Shape.Foreign, kind, "enumerator");
        enumerator.Set(reader.Plain.Through(new FixedSlot(value), type, kind, Begin, changes: false, makes: true));
        Value Use(ITypeSymbol? result, Func<string, string> text) =>
            reader.Plain.Through(enumerator, kind, result, (own, _) => text(own!), changes: kind.IsValueType, makes: true);

        if (Disposal(kind, pattern) is { } dispose)
            cursor.Endings.Add(() => Use(null, dispose));

        cursor.CanStop = true;
        return new Sequence(null, (_, next) =>
        {
            var hasMore = reader.As(Kind.Flag, Use(reader.Project.Flag, static own => own + ".MoveNext()"));
            Code.If(hasMore, () => next(Use(element, own => $"({reader.Name(element)}){own}.Current")));
            cursor.StopIf(!hasMore);
        });
    }

    private IMethodSymbol StartOf(ITypeSymbol type) =>
        type.AllInterfaces.Prepend(type).FirstOrDefault(static one => one.Is("System.Collections.Generic.IEnumerable"))
            ?.GetMembers("GetEnumerator").OfType<IMethodSymbol>().Single()
        ?? throw reader.Refuse("only a loop can run through this collection. Write one");

    /// <summary>The call that ends an enumerator. Those of .NET's own collections, which are structs, need none.</summary>
    private static Func<string, string>? Disposal(ITypeSymbol enumerator, ForEachStatementInfo? pattern) => enumerator switch
    {
        { IsValueType: false } => static own => $"((object){own} as global::System.IDisposable)?.Dispose()",
        _ when Library.IsOfRuntime(enumerator) || pattern?.DisposeMethod is null => null,
        { IsRefLikeType: true } => static own => own + ".Dispose()",
        _ => static own => $"((global::System.IDisposable){own}).Dispose()",
    };
}
