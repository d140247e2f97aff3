using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads statements.</summary>
internal sealed class StatementReader(Reader reader)
{
    private Builder Code => reader.Code;

    public void Read(IOperation statement)
    {
        Value? Structured() => TryRead(statement) ? new Scalar(Code.Nothing) : null;
        reader.Read(statement, Structured, refusal => reader.Plain.Statement(statement, refusal));
    }

    /// <summary>Reads statements in order. What follows a jump runs only if the jump was not taken.</summary>
    public void ReadAll(IReadOnlyList<IOperation> statements)
    {
        var scope = reader.Frame.Scopes[^1];
        for (int index = 0; index < statements.Count; index++)
        {
            int jumps = scope.Jumps;
            Read(statements[index]);
            if (scope.Jumps == jumps || index + 1 == statements.Count)
                continue;

            var rest = statements.Skip(index + 1).ToList();
            Code.If(scope.IsLive(), () => ReadAll(rest));
            return;
        }
    }

    /// <summary>Reads within a scope that jumps can leave.</summary>
    public JumpScope Within(IOperation? operation, Cell? running, Action read)
    {
        var scope = new JumpScope(Code, operation, running);
        var scopes = reader.Frame.Scopes;
        scopes.Add(scope);
        read();
        scopes.Remove(scope);
        return scope;
    }

    private bool TryRead(IOperation statement)
    {
        switch (statement)
        {
            case IBlockOperation block:
                ReadAll(block.Operations);
                break;
            case IVariableDeclarationGroupOperation group:
                foreach (var declarator in group.Declarations.SelectMany(static declaration => declaration.Declarators))
                    Declare(declarator);

                break;
            case IExpressionStatementOperation expression:
                reader.Expressions.Read(expression.Operation);
                break;
            case IConditionalOperation branch:
                Code.If(reader.Flag(branch.Condition), () => Read(branch.WhenTrue), branch.WhenFalse is { } other ? () => Read(other) : null);
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                if (exit.ReturnedValue is { } value)
                    reader.Frame.Result!.Set(reader.Expressions.Read(value));

                Jump(null, stops: true);
                break;
            case IBranchOperation { BranchKind: not BranchKind.GoTo } jump:
                Jump(jump.GetCorrespondingOperation(), stops: jump.BranchKind == BranchKind.Break);
                break;
            case ISwitchOperation choice:
                Switch(choice);
                break;
            case ILoopOperation loop:
                return new LoopReader(reader).TryRead(loop);
            default:
                return statement is ILocalFunctionOperation or IEmptyOperation;
        }

        return true;
    }

    private void Declare(IVariableDeclaratorOperation declarator)
    {
        var local = declarator.Symbol;
        if (declarator.GetVariableInitializer()?.Value is not { } first)
            reader.Declare(local);
        else if (local.RefKind == RefKind.Ref)
            reader.Frame.Bind(local, reader.Expressions.Target(first) ?? throw Refusals.ForeignWrite(first.Syntax));
        else if (!local.IsConst)
            reader.Declare(local, reader.Expressions.Read(first));
    }

    private void Jump(IOperation? target, bool stops)
    {
        foreach (var scope in Enumerable.Reverse(reader.Frame.Scopes))
        {
            bool isTarget = scope.Operation?.Syntax == target?.Syntax;
            scope.Leave(stops || !isTarget);
            if (isTarget)
                return;
        }
    }

    private void Switch(ISwitchOperation choice)
    {
        var value = reader.Expressions.Read(choice.Value);
        var isOpen = reader.Graph.Always;
        List<Term> matches = [];
        foreach (var section in choice.Cases)
        {
            var wasOpen = isOpen;
            foreach (var clause in section.Clauses.Where(static clause => clause is not IDefaultCaseClauseOperation))
                isOpen &= !reader.AndThen(isOpen, () => reader.Patterns.Matches(value, choice.Value.Type!, clause));

            matches.Add(wasOpen & !isOpen);
        }

        Within(choice, null, () =>
        {
            for (int index = 0; index < matches.Count; index++)
            {
                var section = choice.Cases[index];
                bool isDefault = section.Clauses.Any(static clause => clause is IDefaultCaseClauseOperation);
                Code.If(isDefault ? matches[index] | isOpen : matches[index], () => ReadAll(section.Body));
            }
        });
    }
}
