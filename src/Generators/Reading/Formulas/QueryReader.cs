using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads a LINQ query as the loop that it stands for.</summary>
internal sealed class QueryReader(Reader reader)
{
    private Builder Code => reader.Code;

    private Term Zero => reader.Graph.Integer(0);

    public Value? Read(IInvocationOperation call)
    {
        if (Operands(call) is not [var source, ..] operands || reader.Choices.IsPlain(call.Syntax))
            return null;

        if (Stage(call.TargetMethod.Name, operands) is { } stage)
            return new Query(stage, call.Syntax);

        return (call.TargetMethod.Name, operands.Skip(1).ToArray()) switch
        {
            ("ToArray", []) => Collect(source, call.Type!, call.Syntax),
            ("ToList", []) when ListReader.IsList(call.Type) => reader.Lists.From(Items(source), call.Syntax),
            ("Any" or "All", [var test]) => Quantify(Items(source), Callable(test), isAll: call.TargetMethod.Name == "All"),
            _ when !call.Type.IsReal() => null,
            ("Sum" or "Average" or "Max" or "Min" or "Last", []) => Reduce(call, Items(source)),
            ("First", []) when Items(source) is { IsFiltered: false } items => Reduce(call, Take(items, Zero.Of(1))),
            ("Sum" or "Average" or "Max" or "Min", [{ Type.TypeKind: TypeKind.Delegate } selector]) =>
                Reduce(call, Select(Items(source), Callable(selector))),
            ("Aggregate", [var seed, var step]) when seed.Type.IsReal() => Aggregate(Items(source), reader.Real(seed), Callable(step)),
            _ => null,
        };
    }

    /// <summary>Scratch, a list or a query, as an interface that it implements.</summary>
    public Value? Convert(IConversionOperation cast) => reader.Expressions.Read(cast.Operand) switch
    {
        _ when reader.Choices.IsPlain(cast.Syntax) || cast.OperatorMethod is not null => null,
        View { IsData: false } view => new Query(() => Items(view, cast.Operand), cast.Syntax, view),
        var other => other is Growing or Query ? other : null,
    };

    public Sequence Items(IOperation source) => Source(source)();

    public Sequence Items(Value value, IOperation source) => value switch
    {
        Query query => query.Start(),
        Jagged jagged => Sequence.Of(jagged.Starts.Length, place => reader.Jagged.At(jagged, place).Get()),
        Growing list => Elements(reader.Lists.Items(list)),
        _ => source.Type.HasView() ? Elements(reader.Spans.ViewOf(value, source.Type!)) : Stored(value, source),
    };

    /// <summary>A sequence's elements in new scratch, if they are reals or arrays of them and their number is known.</summary>
    public Value? Collect(IOperation source, ITypeSymbol type, SyntaxNode syntax)
    {
        if (!(type.Element().IsReal() || type.IsJagged()) || Items(source) is not { IsFiltered: false } items)
            return null;

        Value array = type.IsJagged() ? reader.Jagged.Allocate(items.Count, syntax) : reader.Spans.Allocate(items.Count, syntax);
        Slot At(Term place) => array is Jagged jagged ? reader.Jagged.At(jagged, place) : reader.Spans.At((View)array, place);
        Code.For(items.Count, place => items.Visit(place, At(place).Set));
        return array;
    }

    private static IOperation[]? Operands(IOperation operation) =>
        operation is IInvocationOperation call && call.TargetMethod.ContainingType.Is("System.Linq.Enumerable")
            ? [.. call.Arguments.OrderBy(static argument => argument.Parameter?.Ordinal).Select(static argument => argument.Value)]
            : null;

    private static NotDifferentiableException AfterFilter(SyntaxNode node) =>
        new(node.GetLocation(), "positions after 'Where' have no derivative rule. Write the query as a loop");

    private static Term Least(Term a, Term b) => (a < b).Choose(a, b);

    private Function Callable(IOperation operation) => reader.Expressions.Read(operation) as Function
        ?? throw new NotDifferentiableException(operation, "this delegate hides its code. Write a lambda in its place");

    /// <summary>Evaluates a source now, and gives what starts to enumerate it.</summary>
    private Func<Sequence> Source(IOperation source)
    {
        if (source is IConversionOperation { IsImplicit: true, OperatorMethod: null, Operand: { Type: not null } inner })
            return Source(inner);

        var value = reader.Expressions.Read(source);
        return () => Items(value, source);
    }

    /// <summary>An operator that gives a sequence. As in C#, its arguments are evaluated now and its elements later.</summary>
    private Func<Sequence>? Stage(string name, IOperation[] operands)
    {
        bool IsCount(IOperation operand) => operand.Type.Holds() == Kind.Integer;
        return (name, operands) switch
        {
            ("Range", [var first, var count]) => Now(Range(reader.Integer(first), reader.Integer(count))),
            ("Repeat", [var element, var count]) => Now(Repeat(reader.Expressions.Read(element), reader.Integer(count))),
            ("Select", [var items, var selector]) => Later(Source(items), Callable(selector), Select),
            ("Where", [var items, var test]) => Later(Source(items), Callable(test), Where),
            ("Zip", [var left, var right, { Type.TypeKind: TypeKind.Delegate } join]) =>
                Later(Whole(left), (Right: Whole(right), Join: Callable(join)), (items, rest) => Zip(items, rest.Right(), rest.Join)),
            ("Zip", [var left, var right]) => Later(Whole(left), Whole(right), (items, other) => Zip(items, other(), null)),
            ("Skip", [var items, var count]) when IsCount(count) => Later(Whole(items), reader.Integer(count), Skip),
            ("Take", [var items, var count]) when IsCount(count) => Later(Whole(items), reader.Integer(count), Take),
            ("Reverse", [var items]) => Later(Whole(items), items, static (whole, _) => Reverse(whole)),
            _ => null,
        };

        static Func<Sequence> Now(Sequence items) => () => items;

        static Func<Sequence> Later<T>(Func<Sequence> source, T argument, Func<Sequence, T, Sequence> apply) =>
            () => apply(source(), argument);
    }

    /// <summary>A source whose places must be its positions. One that has a filter is left to plain code.</summary>
    private Func<Sequence> Whole(IOperation source)
    {
        var start = Source(source);
        return () => start() is { IsFiltered: false } items
            ? items
            : throw reader.Choices.MakePlain(source.Syntax, AfterFilter(source.Syntax));
    }

    private Sequence Elements(View view) => Sequence.Of(view.Length, place => reader.Spans.At(view, place).Get());

    /// <summary>Any sequence of plain code.</summary>
    private Sequence Stored(Value value, IOperation source)
    {
        var type = source.Type!;
        var element = type.AllInterfaces.Prepend(type).OfType<INamedTypeSymbol>()
            .FirstOrDefault(static one => one.Is("System.Collections.Generic.IEnumerable"))?.TypeArguments[0] ?? throw Refusals.Of(source);
        string list = $"global::System.Collections.Generic.IReadOnlyList<{reader.Nameable(element).FullName()}>", first = Template.Input(0);
        var items = reader.Graph.Leaf(Kind.Object, "items", list);
        string code = $"(object){first} as {list} ?? global::System.Linq.Enumerable.ToArray({first})";
        Code.Add(new Plain(code, [reader.Plain.Pack(value, type)], [items], Effect.None, IsExpression: true));
        var count = Code.Compute(first + ".Count", Kind.Integer, items);
        return Sequence.Of(count, place => reader.Plain.Formula($"{first}[{Template.Input(1)}]", element, items, place));
    }

    private Term Counted(Term count)
    {
        Code.ThrowIf(count < Zero, "count", nameof(ArgumentOutOfRangeException));
        return count;
    }

    private Sequence Range(Term first, Term count) => Sequence.Of(Counted(count), place => first + place);

    private Sequence Repeat(Value element, Term count) => Sequence.Of(Counted(count), _ => element);

    private Sequence Select(Sequence items, Function selector) =>
        items.Then((element, place, next) => next(Call(selector, items, element, place)));

    private Sequence Where(Sequence items, Function test)
    {
        var kept = items.Then((element, place, next) =>
            Code.If(reader.As(Kind.Flag, Call(test, items, element, place)), () => next(element)));
        return kept with { IsFiltered = true };
    }

    private Value Call(Function function, Sequence items, Value element, Term place) =>
        function.Method.Parameters.Length == 1 ? reader.Delegates.Call(function, element)
        : items.IsFiltered ? throw reader.Choices.MakePlain(function.Syntax, AfterFilter(function.Syntax))
        : reader.Delegates.Call(function, element, place);

    private Value Quantify(Sequence items, Function test, bool isAll)
    {
        var isOpen = Code.Variable("isOpen", reader.Graph.Always);
        void Test(Value element)
        {
            var holds = reader.As(Kind.Flag, reader.Delegates.Call(test, element));
            Code.Add(new Store(isOpen, isAll ? holds : !holds));
        }

        Code.For(items.Count, place => Code.If(Code.Load(isOpen), () => items.Visit(place, Test)));
        return isAll ? Code.Load(isOpen) : !Code.Load(isOpen);
    }

    private Sequence Zip(Sequence left, Sequence right, Function? join)
    {
        Value Join(Value a, Value b) => join is null ? new Items([a, b]) : reader.Delegates.Call(join, a, b);
        return left.Then((a, place, next) => right.Visit(place, b => next(Join(a, b)))) with { Count = Least(left.Count, right.Count) };
    }

    private static Sequence Skip(Sequence items, Term count) =>
        new((items.Count - count.AtLeastZero()).AtLeastZero(), (place, next) => items.Visit(place + count.AtLeastZero(), next));

    private static Sequence Take(Sequence items, Term count) => items with { Count = Least(items.Count, count.AtLeastZero()) };

    private static Sequence Reverse(Sequence items) => new(items.Count, (place, next) => items.Visit(-1 + items.Count - place, next));

    private Value Aggregate(Sequence items, Term seed, Function step) =>
        Fold(items, seed, (total, element) => reader.As(Kind.Real, reader.Delegates.Call(step, total, element)));

    private Value Reduce(IInvocationOperation call, Sequence items)
    {
        string name = call.TargetMethod.Name;
        var count = Code.Variable("count", Zero);
        items = items.Then((element, _, next) =>
        {
            Code.Add(new Store(count, 1 + Code.Load(count)));
            next(reader.As(Kind.Real, element));
        });

        // LINQ's Max passes over NaN, and its Min does not.
        var result = name switch
        {
            "Max" => Fold(items, reader.Graph.Constant(double.NaN), static (most, next) => Functions.MaxNumber(most, ((Scalar)next).Term)),
            "Min" => Fold(
                items, reader.Graph.Constant(double.PositiveInfinity), static (least, next) => least.Call("Min", ((Scalar)next).Term)),
            "First" or "Last" => Fold(items, reader.Graph.Constant(0), static (_, next) => ((Scalar)next).Term),
            _ => Fold(items, reader.Graph.Constant(0), static (sum, next) => sum + ((Scalar)next).Term),
        };
        if (name != "Sum")
            Code.ThrowIf(Code.Load(count).IsZero(), "Sequence contains no elements", nameof(InvalidOperationException));

        return reader.Rounded(call.Type, name == "Average" ? result / Code.Load(count).ToReal() : result);
    }

    private Term Fold(Sequence items, Term seed, Func<Term, Value, Term> step)
    {
        var total = Code.Variable("total", seed);
        items.ForEach(Code, element => Code.Add(new Store(total, step(Code.Load(total), element))));
        return Code.Load(total);
    }
}
