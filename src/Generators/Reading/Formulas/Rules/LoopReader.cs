using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads loops, as counted ones wherever the count is known on entry. A loop's body is read once.</summary>
internal sealed class LoopReader(Reader reader)
{
    private Builder Code => reader.Code;

    private Graph Graph => reader.Graph;

    public void Read(ILoopOperation loop)
    {
        switch (loop)
        {
            case IForLoopOperation stepped:
                reader.Statements.ReadAll(stepped.Before);
                if (Counting(stepped) is { } counting)
                    Count(stepped, counting);
                else
                    While(loop, stepped.Condition, testsFirst: true);

                break;
            case IWhileLoopOperation repeated:
                While(loop, repeated.Condition, repeated.ConditionIsTop);
                break;
            default:
                ForEach((IForEachLoopOperation)loop);
                break;
        }
    }

    /// <summary>The constant by which a statement moves a local.</summary>
    private static int? Step(IOperation statement, ISymbol local) => (statement as IExpressionStatementOperation)?.Operation switch
    {
        IIncrementOrDecrementOperation step when Assignments.LocalOf(step.Target).IsSame(local) => step.Kind == OperationKind.Increment ? 1 : -1,
        ICompoundAssignmentOperation { Value.ConstantValue.Value: int size and > 0 } step when Assignments.LocalOf(step.Target).IsSame(local) =>
            step.OperatorKind switch { BinaryOperatorKind.Add => size, BinaryOperatorKind.Subtract => -size, _ => null },
        _ => null,
    };

    private Term Test(IOperation? condition) => condition is null ? Graph.Always : reader.Flag(condition);

    private void While(ILoopOperation loop, IOperation? condition, bool testsFirst)
    {
        var running = Code.Variable("isRunning", testsFirst ? Test(condition) : Graph.Always);
        var (body, canStop) = Body(loop, running);
        Finish(loop, condition, running, body, canStop);
    }

    private (Block Body, bool CanStop) Body(ILoopOperation loop, Cell running)
    {
        bool canStop = false;
        var body = Code.Repeated(() => canStop = reader.Statements.Within(loop, running, () => reader.Statements.Read(loop.Body)).CanStop);
        return (body, canStop);
    }

    /// <summary>The step of a <c>for</c> and then something more, unless the body has left the loop.</summary>
    private Block Bottom(ILoopOperation loop, Cell running, bool canStop, Action? after = null) => Code.Repeated(() => Code.If(
        canStop ? Code.Load(running) : Graph.Always,
        () =>
        {
            reader.Statements.ReadAll((loop as IForLoopOperation)?.AtLoopBottom ?? []);
            after?.Invoke();
        }));

    private void Finish(ILoopOperation loop, IOperation? condition, Cell running, Block body, bool canStop)
    {
        var bottom = Bottom(loop, running, canStop, () => Code.Add(new Store(running, Test(condition))));
        Code.Add(new Loop(Graph.Leaf(Kind.Integer, "trip"), null, running, [.. body, .. bottom]));
    }

    /// <summary>The index of a loop that moves it by a constant towards a limit.</summary>
    private Index? Counting(IForLoopOperation loop)
    {
        if (loop is not { Condition: IBinaryOperation { OperatorMethod: null } test, AtLoopBottom: [var bottom] }
            || Assignments.LocalOf(test.LeftOperand) is not { } local
            || reader.Frame.Find(local) is not StoredSlot { Cells: [{ IsVariable: true, Holds: Kind.Integer } cell] }
            || Step(bottom, local) is not { } step)
        {
            return null;
        }

        return (test.OperatorKind, step) switch
        {
            (BinaryOperatorKind.LessThan, > 0) or (BinaryOperatorKind.GreaterThan, < 0) => new Index(cell, step, IsInclusive: false, test),
            (BinaryOperatorKind.LessThanOrEqual, > 0) or (BinaryOperatorKind.GreaterThanOrEqual, < 0) =>
                new Index(cell, step, IsInclusive: true, test),
            _ => null,
        };
    }

    /// <summary>Reads such a loop. Only its statements show whether the body leaves the index and the limit alone.</summary>
    private void Count(IForLoopOperation loop, Index index)
    {
        var (first, mark) = (Code.Load(index.Cell), Code.Now);
        Term limit = default;
        var finding = Code.Nested(() => limit = reader.Integer(index.Test.RightOperand));
        Code.Current.AddRange(finding);
        var running = Code.Variable("isRunning", Graph.Always);
        var (body, canStop) = Body(loop, running);
        if (!new Invariance(reader, body, mark).Holds(finding, index.Cell))
        {
            Code.Add(new Store(running, Operators.Compare(index.Test.OperatorKind, first, limit)!.Value));
            Finish(loop, index.Test, running, body, canStop);
            return;
        }

        var counter = Graph.Leaf(Kind.Integer, index.Cell.Name);
        var (low, high) = index.Step > 0 ? (first, limit) : (limit, first);
        int size = Math.Abs(index.Step);

        // A loop that ends by a break may have int.MaxValue as its limit, and the count must not wrap round.
        bool needsLong = size > 1 || (canStop && (index.IsInclusive || !IsNatural(loop)));
        var count = needsLong ? Trips(low, high, size, index.IsInclusive) : high - low + Graph.Integer(index.IsInclusive ? 1 : 0);
        var top = Code.Nested(() => Code.Add(new Store(index.Cell, first + (Graph.Integer(index.Step) * counter))));
        Code.Add(new Loop(counter, count, canStop ? running : null, [.. top, .. body, .. Bottom(loop, running, canStop)]));
    }

    /// <summary>Whether a loop counts up from a constant that is not negative.</summary>
    private static bool IsNatural(IForLoopOperation loop) =>
        loop.Before is [IVariableDeclarationGroupOperation { Declarations: [{ Declarators: [var declarator] }] }]
        && declarator.Initializer?.Value.ConstantValue.Value is int and >= 0
        && loop.Condition is IBinaryOperation { OperatorKind: BinaryOperatorKind.LessThan, LeftOperand: ILocalReferenceOperation index }
        && loop.Locals.Any(index.Local.IsSame);

    private Term Trips(Term low, Term high, int step, bool isInclusive) => Code.Compute(
        $"int.CreateSaturating(((long){Template.Input(0)} - {Template.Input(1)} + {Template.Input(2)}) / {Template.Input(3)})",
        Kind.Integer,
        high,
        low,
        Graph.Integer(isInclusive ? step : step - 1),
        Graph.Integer(step));

    private void ForEach(IForEachLoopOperation loop)
    {
        var collection = Operands.Unwrapped(loop.Collection);
        var info = loop.SemanticModel!.GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax);
        if (reader.TypeOf(collection) is not { } type || info.ElementType is not { } declared || Refusals.IsBroken(collection))
            throw reader.Refuse(Refusals.Broken);

        var (items, element, cursor) = (reader.Read(collection), reader.Resolve(declared), new Cursor(Code));
        void Iterate(Action bind)
        {
            bind();
            cursor.CanStop |= reader.Statements.Within(loop, cursor.Running, () => reader.Statements.Read(loop.Body)).CanStop;
        }

        if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: { RefKind: not RefKind.None } alias } && type.Element() is not null)
        {
            var view = reader.Spans.ViewOf(items, type);
            cursor.Repeat(view.Length, place => Iterate(() => reader.Frame.Bind(alias, reader.Spans.At(view, place))));
            return;
        }

        var sequence = reader.Sequences.Start(items, type, reader.Scope.ShapeOf(collection), cursor, info);
        cursor.Run(sequence, item => Iterate(() => Bind(loop, item, element)));
    }

    private void Bind(IForEachLoopOperation loop, Value item, ITypeSymbol element)
    {
        var control = loop.LoopControlVariable;
        if (control is not IVariableDeclaratorOperation { Symbol: var local })
        {
            var info = loop.SemanticModel!.GetDeconstructionInfo((ForEachVariableStatementSyntax)loop.Syntax);
            var assign = reader.Targets.Targets(control, element, info);
            assign(item);
            return;
        }

        if (local.RefKind == RefKind.Ref && reader.Scope.VariableOf(local).IsAssigned)
            throw new NotDifferentiableException(control.Syntax, "this writes through an enumerator. Loop over a span, or use an index");

        reader.Declare(local, reader.Casts.Convert(item, element, reader.Resolve(local.Type), Speller.IsChecked(loop) == true));
    }

    private sealed record Index(Cell Cell, int Step, bool IsInclusive, IBinaryOperation Test);
}
