using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads loops, as counted ones wherever the count is known on entry.</summary>
internal sealed class LoopReader(Reader reader)
{
    private Builder Code => reader.Code;

    private Graph Graph => reader.Graph;

    public bool TryRead(ILoopOperation loop)
    {
        switch (loop)
        {
            case IForLoopOperation stepped:
                reader.Statements.ReadAll(stepped.Before);
                if (!TryCounted(stepped))
                    While(loop, () => Test(stepped.Condition), testsFirst: true, after: () => reader.Statements.ReadAll(stepped.AtLoopBottom));

                return true;
            case IWhileLoopOperation repeated:
                While(loop, () => Test(repeated.Condition), repeated.ConditionIsTop);
                return true;
            case IForEachLoopOperation { IsAsynchronous: false } each:
                return TryForEach(each);
            default:
                return false;
        }
    }

    /// <summary>The constant by which a statement moves a local.</summary>
    private static int? Step(IOperation statement, ISymbol local) => (statement as IExpressionStatementOperation)?.Operation switch
    {
        IIncrementOrDecrementOperation step when IsLocal(step.Target, local) => step.Kind == OperationKind.Increment ? 1 : -1,
        ICompoundAssignmentOperation { Value.ConstantValue.Value: int size and > 0 } step when IsLocal(step.Target, local) =>
            step.OperatorKind switch { BinaryOperatorKind.Add => size, BinaryOperatorKind.Subtract => -size, _ => null },
        _ => null,
    };

    private static bool IsLocal(IOperation operation, ISymbol local) => SymbolEqualityComparer.Default.Equals(Frame.LocalOf(operation), local);

    /// <summary>Whether the statements that find a loop's limit would give the same after each iteration.</summary>
    private static bool IsInvariant(Block limit, Block body, Cell counter)
    {
        var written = body.Written();
        written.Add(counter);
        bool mayChangeObjects = body.All().Concat(limit.All()).OfType<Plain>().Any(MayChangeObjects);
        return limit.All().All(statement => statement switch
        {
            Load load => !written.Contains(load.Cell.Group) && !(mayChangeObjects && load.Cell.Storage == Storage.Data),
            Plain plain => plain.Effect == Effect.None && (!mayChangeObjects || SpanReader.IsLength(plain)),
            Store store => !written.Contains(store.Cell.Group),
            _ => statement is Check or Branch,
        });
    }

    private static bool MayChangeObjects(Plain plain) => plain.Effect == Effect.Unknown
        || (plain is { Effect: Effect.None, HasCalls: true } && plain.Inputs.Any(static input => input is { Kind: Kind.Object, IsLeaf: true }));

    private Term Test(IOperation? condition) => condition is null ? Graph.Always : reader.Flag(condition);

    private void While(ILoopOperation loop, Func<Term> test, bool testsFirst, Action? before = null, Action? after = null)
    {
        var running = Code.Variable("isRunning", testsFirst ? test() : Graph.Always);
        var body = Code.Nested(() =>
        {
            before?.Invoke();
            var scope = reader.Statements.Within(loop, running, () => reader.Statements.Read(loop.Body));
            Code.If(scope.CanStop ? Code.Load(running) : Graph.Always, () =>
            {
                after?.Invoke();
                Code.Add(new Store(running, test()));
            });
        });
        Code.Add(new Loop(Graph.Leaf(Kind.Integer, "trip"), null, running, body));
    }

    private Loop Counted(ILoopOperation loop, string name, Term count, Action<Term> before, Action? after = null)
    {
        var counter = Graph.Leaf(Kind.Integer, name);
        var running = Code.Variable("isRunning", Graph.Always);
        bool canStop = false;
        var body = Code.Nested(() =>
        {
            before(counter);
            canStop = reader.Statements.Within(loop, running, () => reader.Statements.Read(loop.Body)).CanStop;
            if (after is not null)
                Code.If(canStop ? Code.Load(running) : Graph.Always, after);
        });
        return new Loop(counter, count, canStop ? running : null, body);
    }

    private bool TryCounted(IForLoopOperation loop)
    {
        if (loop is not { Condition: IBinaryOperation { OperatorMethod: null } test, AtLoopBottom: [var bottom] }
            || Frame.LocalOf(test.LeftOperand) is not { } local
            || reader.Frame.Find(local) is not VariableSlot { Cell: { Holds: Kind.Integer } index }
            || Step(bottom, local) is not { } step
            || Assignments.Targets([loop.Body, test]).Contains(local))
        {
            return false;
        }

        bool? isInclusive = (test.OperatorKind, step) switch
        {
            (BinaryOperatorKind.LessThan, > 0) or (BinaryOperatorKind.GreaterThan, < 0) => false,
            (BinaryOperatorKind.LessThanOrEqual, > 0) or (BinaryOperatorKind.GreaterThanOrEqual, < 0) => true,
            _ => null,
        };
        if (isInclusive is null)
            return false;

        int mark = Code.Current.Count;
        var first = Code.Load(index);
        Term limit = default;
        var finding = Code.Nested(() => limit = reader.Integer(test.RightOperand));
        Code.Current.AddRange(finding);
        var (low, high) = step > 0 ? (first, limit) : (limit, first);
        var counted = Counted(
            loop,
            local.Name,
            high - low + Graph.Integer(isInclusive.Value ? 1 : 0),
            counter => Code.Add(new Store(index, first + (Graph.Integer(step) * counter))),
            () => reader.Statements.Read(bottom));

        // A local function may move the index too, beside the two stores above.
        if (IsInvariant(finding, counted.Body, index) && counted.Body.All().OfType<Store>().Count(store => store.Cell == index) == 2)
        {
            // A loop that ends by a break may have int.MaxValue as its limit.
            bool needsLong = Math.Abs(step) > 1 || (isInclusive.Value && !counted.IsCounted);
            Code.Add(needsLong ? counted with { Count = Trips(low, high, Math.Abs(step), isInclusive.Value) } : counted);
            return true;
        }

        Code.Current.RemoveRange(mark, Code.Current.Count - mark);
        return false;
    }

    private Term Trips(Term low, Term high, int step, bool isInclusive) => Code.Compute(
        $"int.CreateSaturating(((long){Template.Input(0)} - {Template.Input(1)} + {Template.Input(2)}) / {Template.Input(3)})",
        Kind.Integer,
        high,
        low,
        Graph.Integer(isInclusive ? step : step - 1),
        Graph.Integer(step));

    private bool TryForEach(IForEachLoopOperation loop)
    {
        var collection = loop.Collection is IConversionOperation { IsImplicit: true } wrapped ? wrapped.Operand : loop.Collection;
        var info = loop.SemanticModel!.GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax);
        if (collection.Type is not { } type || info.ElementType is not { } element)
            return false;

        var items = reader.Expressions.Read(collection);
        if (type.HasView())
        {
            var view = reader.Spans.ViewOf(items, type);
            Code.Add(Counted(loop, "index", view.Length, counter => Bind(loop, new ElementSlot(reader, view, view.Offset + counter), element)));
            return true;
        }

        if (items is Jagged or Growing or Query && new QueryReader(reader).Items(items, collection) is { IsFiltered: false } sequence)
        {
            void Take(Term counter) => sequence.Visit(counter, item => Bind(loop, new FixedSlot(item), element));
            Code.Add(Counted(loop, "index", sequence.Count, Take));
            return true;
        }

        var source = reader.Plain.Pack(items, type);
        string first = Template.Input(0);
        if (type is IArrayTypeSymbol { Rank: 1 } || type.IsSpan() || type.Is("System.Collections.Generic.List"))
        {
            var count = Code.Compute(first + (type.Name == "List" ? ".Count" : ".Length"), Kind.Integer, source);
            Slot At(Term counter) => new FixedSlot(reader.Plain.Formula($"{first}[{Template.Input(1)}]", element, source, counter));
            Code.Add(Counted(loop, "index", count, counter => Bind(loop, At(counter), element)));
            return true;
        }

        return info.GetEnumeratorMethod is { IsExtensionMethod: false } start && Enumerate(loop, source, start, element);
    }

    private bool Enumerate(IForEachLoopOperation loop, Term source, IMethodSymbol start, ITypeSymbol element)
    {
        string first = Template.Input(0), label = reader.Label(start.ReturnType);
        var made = Graph.Leaf(Kind.Object, "enumerator", label);
        Code.Add(new Plain($"(({start.ContainingType.FullName()}){first}).GetEnumerator()", [source], [made], Effect.Unknown, IsExpression: true));
        var enumerator = Code.Variable("enumerator", made);
        Value Current() => reader.Plain.Formula($"({element.FullName()}){first}.Current", element, Code.Load(enumerator));
        While(loop, MoveNext, testsFirst: true, before: () => Bind(loop, new FixedSlot(Current()), element));
        return true;

        Term MoveNext()
        {
            Term moved = Graph.Leaf(Kind.Object, "enumerator", label), hasMore = Graph.Leaf(Kind.Flag, "hasMore");
            string code = $"{Template.Output(0)} = {first}; {Template.Output(1)} = {Template.Output(0)}.MoveNext();";
            Code.Add(new Plain(code, [Code.Load(enumerator)], [moved, hasMore], Effect.Unknown, IsExpression: false));
            Code.Add(new Store(enumerator, moved));
            return hasMore;
        }
    }

    private void Bind(IForEachLoopOperation loop, Slot item, ITypeSymbol element)
    {
        if (loop.LoopControlVariable is not IVariableDeclaratorOperation { Symbol: var local })
            reader.Expressions.Deconstruct(loop.LoopControlVariable, item.Get(), element);
        else if (local.RefKind == RefKind.Ref)
            reader.Frame.Bind(local, item as ElementSlot ?? throw Refusals.ForeignWrite(loop.LoopControlVariable.Syntax));
        else
            reader.Declare(local, reader.Operators.Convert(item.Get(), element, local.Type));
    }
}
