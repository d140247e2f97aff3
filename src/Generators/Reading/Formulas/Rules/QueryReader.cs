using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads an operator of LINQ as the loop that it stands for. As in C#, its arguments are evaluated now and its elements later.</summary>
internal sealed class QueryReader(Reader reader, IInvocationOperation call, IMethodSymbol method)
{
    /// <summary>The role of the operator's own call. That of its delegate has none.</summary>
    public const string Role = "query";

    private readonly IOperation[] _operands = Operands.InOrder(call);

    /// <summary>The frame of the operator, in which its delegate is called wherever the query runs.</summary>
    private readonly Frame _frame = reader.Frame;

    private Builder Code => reader.Code;

    private Term Zero => reader.Graph.Integer(0);

    private bool HasFunction => method.OriginalDefinition.Parameters.LastOrDefault()?.Type.TypeKind == TypeKind.Delegate;

    private bool FunctionHasEffects => HasFunction && _frame.Scope.Site(call).HasEffects;

    public Value Read()
    {
        if (method.Name is "Range" or "Repeat")
            return Counting();

        var source = reader.Sequences.Source(_operands[0]);
        var other = method.Name == "Zip" ? reader.Sequences.Source(_operands[1]) : null;
        var given = method.Name is "Skip" or "Take" || (method.Name == "Aggregate" && _operands.Length == 3) ? reader.Read(_operands[1]) : null;
        var function = HasFunction ? reader.Read(_operands[^1]) : null;
        Sequence Selected(Cursor cursor) => function is null ? source(cursor) : Select(source(cursor), function);
        Sequence Kept(Cursor cursor) => function is null ? source(cursor) : Where(source(cursor), function);
        return method.Name switch
        {
            "AsEnumerable" or "Select" => new Query(Selected),
            "Where" => new Query(Kept),
            "Zip" => new Query(cursor => Zip(source(cursor), other!(cursor), function, cursor)),
            "Skip" => new Query(cursor => Skip(source(cursor), reader.As(Kind.Integer, given!).AtLeastZero())),
            "Take" => new Query(cursor => Take(source(cursor), reader.As(Kind.Integer, given!).AtLeastZero(), cursor)),
            "Reverse" => new Query(_ => Reverse(source)),
            "ToArray" => reader.Sequences.Collect(reader.Layouts.ItemsOf(reader.OpenRegion(call)!), source),
            "ToList" => reader.Lists.From(reader.OpenRegion(call)!, source),
            "Any" => Exists(Kept),
            "All" => !Exists(cursor => Where(source(cursor), function!, keeps: false)),
            "Count" => Count(Kept),
            "First" or "Last" => Pick(Kept),
            "Aggregate" => Aggregate(source, given, function!),
            _ => Reduce(Selected),
        };
    }

    private static Term Least(Term a, Term b) => (a < b).Choose(a, b);

    private Query Counting()
    {
        var (first, count) = (reader.Read(_operands[0]), reader.Integer(_operands[1]));
        Code.ThrowIf(count < Zero, "count", nameof(ArgumentOutOfRangeException));
        return new Query(_ => Sequence.Indexed(count, place => method.Name == "Repeat" ? first : reader.As(Kind.Integer, first) + place));
    }

    private Value Apply(Value function, params Value[] arguments)
    {
        var current = reader.Frame;
        reader.Frame = _frame;
        var result = reader.Delegates.Apply(call, function, reader.TypeOf(_operands[^1])!, arguments);
        reader.Frame = current;
        return result;
    }

    /// <summary>The sequence with a step that is given each element's position among the elements.</summary>
    private Sequence Numbered(Sequence items, Action<Value, Term, Action<Value>> step)
    {
        if (!items.IsFiltered)
            return items.Then(step);

        var seen = Code.Variable("seen", Zero);
        return items.Then((element, _, next) =>
        {
            var position = Code.Load(seen);
            Code.Add(new Store(seen, 1 + position));
            step(element, position, next);
        });
    }

    /// <summary>The sequence with a step that is given each element and what the delegate makes of it.</summary>
    private Sequence Applied(Sequence items, Value function, Action<Value, Value, Action<Value>> step)
    {
        bool takesPosition = ((INamedTypeSymbol)method.Parameters[^1].Type).TypeArguments.Length > 2;
        var applied = takesPosition
            ? Numbered(items, (element, position, next) => step(element, Apply(function, element, position), next))
            : items.Then((element, _, next) => step(element, Apply(function, element), next));
        return applied with { HasEffects = items.HasEffects || FunctionHasEffects };
    }

    private Sequence Select(Sequence items, Value selector) => Applied(items, selector, static (_, value, next) => next(value));

    private Sequence Where(Sequence items, Value test, bool keeps = true)
    {
        var filtered = Applied(items, test, (element, holds, next) =>
        {
            var flag = reader.As(Kind.Flag, holds);
            Code.If(keeps ? flag : !flag, () => next(element));
        });
        return filtered with { IsFiltered = true, IsIndexed = false };
    }

    /// <summary>.NET leaves out the calls whose results an operator does not need, and which those are differs between its builds.</summary>
    private Sequence WithoutEffects(Sequence items) => items.HasEffects
        ? throw new NotDifferentiableException(
            call.Syntax, $"a delegate before '{method.Name}' changes something, and LINQ may leave out calls of it. Write the query as a loop")
        : items;

    /// <summary>Whether the source is one <c>Select</c> of an array or a list, of which .NET computes only the elements that are asked for.</summary>
    private bool SelectsOnDemand() =>
        Operands.Unwrapped(_operands[0]) is IInvocationOperation { TargetMethod: { Name: "Select" } stage, Arguments: [var source, _] }
        && Library.IsQuery(stage) && stage.Parameters[1].Type is INamedTypeSymbol { Arity: 2 }
        && Operands.Unwrapped(source.Value).Type is { } type && (type is IArrayTypeSymbol || type.IsList());

    private Sequence Skip(Sequence items, Term count)
    {
        var source = method.Name == "Skip" && SelectsOnDemand() ? items : WithoutEffects(items);
        if (source is { IsIndexed: true, Count: { } all })
            return source with { Count = (all - count).AtLeastZero(), Visit = (place, next) => source.Visit(place + count, next) };

        return Numbered(source, (element, position, next) => Code.If(position >= count, () => next(element))) with { IsFiltered = true };
    }

    private Sequence Take(Sequence items, Term count, Cursor cursor)
    {
        if (items is { IsFiltered: false, Count: { } all })
            return items with { Count = Least(all, count) };

        cursor.StopIf(count.IsZero());
        return Numbered(items, (element, position, next) =>
        {
            next(element);
            cursor.StopIf(1 + position >= count);
        });
    }

    private Sequence Zip(Sequence left, Sequence right, Value? function, Cursor cursor)
    {
        if (right.IsFiltered)
            throw new NotDifferentiableException(_operands[1].Syntax, "the second sequence of 'Zip' has a filter. Call ToArray on it");

        void Join(Value a, Term position, Action<Value> next) =>
            right.Visit(position, b => next(function is null ? new Items([a, b]) : Apply(function, a, b)));
        bool hasEffects = left.HasEffects || right.HasEffects || FunctionHasEffects;
        if (left is { IsFiltered: false, HasEffects: false, Count: { } first } && right.Count is { } second)
            return left.Then(Join) with { Count = Least(first, second), IsIndexed = left.IsIndexed && right.IsIndexed, HasEffects = hasEffects };

        // The first sequence takes its step before the second turns out to have ended.
        cursor.CanStop = true;
        var zipped = Numbered(left, (a, position, next) =>
        {
            var hasMore = right.Count is { } count ? position < count : reader.Graph.Always;
            Code.If(hasMore, () => Join(a, position, next));
            cursor.StopIf(!hasMore);
        });
        return zipped with { IsIndexed = false, IsFiltered = true, HasEffects = hasEffects };
    }

    private Sequence Reverse(Func<Cursor, Sequence> source)
    {
        bool hasEffects = false;
        var region = _frame.Scope.ShapeOf(call).Region!;
        var buffer = reader.Sequences.Collect(reader.Layouts.ItemsOf(region), cursor =>
        {
            var items = source(cursor);
            hasEffects = items.HasEffects;
            return items;
        });
        return Sequence.Indexed(buffer.Length, place => reader.Spans.At(buffer, -1 + buffer.Length - place).Get()) with { HasEffects = hasEffects };
    }

    /// <summary>Runs a sequence, and gives how many elements it had.</summary>
    private Term Run(Func<Cursor, Sequence> start, Action<Value, Term, Cursor> body)
    {
        var cursor = new Cursor(Code);
        var items = start(cursor);
        var count = Code.Variable("count", Zero);
        cursor.Run(items, element =>
        {
            var before = Code.Load(count);
            Code.Add(new Store(count, 1 + before));
            body(element, before, cursor);
        });
        return items is { IsFiltered: false, Count: { } all } && !cursor.CanStop ? all : Code.Load(count);
    }

    private Term Count(Func<Cursor, Sequence> start) =>
        Run(cursor => HasFunction ? start(cursor) : WithoutEffects(start(cursor)), static (_, _, _) => { });

    private Term Exists(Func<Cursor, Sequence> start) =>
        !Run(cursor => HasFunction ? start(cursor) : WithoutEffects(start(cursor)), (_, _, cursor) => cursor.StopIf(reader.Graph.Always)).IsZero();

    private void ThrowIfNone(Term count) => Code.ThrowIf(count.IsZero(), "Sequence contains no elements", nameof(InvalidOperationException));

    private Value Pick(Func<Cursor, Sequence> start)
    {
        var result = reader.ResultOf(call);
        result.Clear();
        Sequence Wanted(Cursor cursor)
        {
            if (method.Name == "First")
                return Take(start(cursor), Zero.Of(1), cursor);

            var items = WithoutEffects(start(cursor));
            return items is { IsIndexed: true, Count: { } count } ? Skip(items, (-1 + count).AtLeastZero()) : items;
        }

        ThrowIfNone(Run(Wanted, (element, _, _) => result.Set(element)));
        return result.Get();
    }

    private Value Aggregate(Func<Cursor, Sequence> source, Value? seed, Value step)
    {
        var total = reader.ResultOf(call);
        total.Clear();
        if (seed is not null)
            total.Set(seed);

        var count = Run(source, (element, position, _) =>
        {
            var startsTotal = seed is null ? position.IsZero() : reader.Graph.Never;
            Code.If(startsTotal, () => total.Set(seed is null ? element : Code.Nothing), () => total.Set(Apply(step, total.Get(), element)));
        });
        if (seed is null)
            ThrowIfNone(count);

        return total.Get();
    }

    private Value Reduce(Func<Cursor, Sequence> start)
    {
        // LINQ's Max passes over NaN, and its Min does not.
        (double Seed, Func<Term, Term, Term> Step) fold = method.Name switch
        {
            "Max" => (double.NaN, Functions.MaxNumber),
            "Min" => (double.PositiveInfinity, static (least, next) => MathReader.Term("Min", [least, next])!.Value),
            _ => (0, static (sum, next) => sum + next),
        };
        var total = Code.Variable("total", reader.Graph.Constant(fold.Seed));
        var count = Run(start, (element, _, _) => Code.Add(new Store(total, fold.Step(Code.Load(total), Number(element)))));
        if (method.Name != "Sum")
            ThrowIfNone(count);

        var result = method.Name == "Average" ? Code.Load(total) / count.ToReal() : Code.Load(total);
        return reader.Casts.Convert(result, reader.Project.Real, method.ReturnType, isChecked: true);
    }

    /// <summary>An average may be of integers of any size.</summary>
    private Term Number(Value element)
    {
        var type = HasFunction ? ((INamedTypeSymbol)method.Parameters[^1].Type).TypeArguments[^1] : method.Parameters[0].Type.Item();
        return reader.As(Kind.Real, reader.Casts.Convert(element, type, reader.Project.Real));
    }
}
