using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads statements.</summary>
internal sealed class StatementReader(Reader reader)
{
    /// <summary>After this many jumps in one block, the guarded parts follow each other and no longer nest.</summary>
    private const int MostNestedJumps = 6;

    private Builder Code => reader.Code;

    public void Read(IOperation statement) => reader.At(statement, () =>
    {
        if (reader.Project.Structure.WhyCopied(statement) is { } cause)
            reader.Plain.Statement(statement, Refusals.Of(cause));
        else
            ByRule(statement);

        return statement;
    });

    /// <summary>Reads statements in order. What follows a jump runs only if the jump was not taken.</summary>
    public void ReadAll(IReadOnlyList<IOperation> statements)
    {
        var scope = reader.Frame.Jumps[^1];
        int next = 0;
        ReadFrom(depth: 0);

        void ReadFrom(int depth)
        {
            int jumps = scope.Jumps;
            while (next < statements.Count && scope.Jumps == jumps)
                Read(statements[next++]);

            while (next < statements.Count && depth <= MostNestedJumps)
                Code.If(scope.IsLive(), () => ReadFrom(depth + 1));
        }
    }

    /// <summary>Reads within a scope that jumps can leave.</summary>
    public JumpScope Within(IOperation? operation, Cell? running, Action read)
    {
        var scope = new JumpScope(Code, operation, running);
        var scopes = reader.Frame.Jumps;
        scopes.Add(scope);
        read();
        scopes.Remove(scope);
        return scope;
    }

    private void ByRule(IOperation statement)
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
                reader.Read(expression.Operation);
                break;
            case IConditionalOperation branch:
                Code.If(reader.Flag(branch.Condition), () => Read(branch.WhenTrue), branch.WhenFalse is { } other ? () => Read(other) : null);
                break;
            case IReturnOperation exit:
                if (exit.ReturnedValue is { } value)
                    reader.Frame.Result!.Set(reader.Read(value));

                Jump(null, stops: true);
                break;
            case IBranchOperation jump:
                Jump(jump.GetCorrespondingOperation(), stops: jump.BranchKind == BranchKind.Break);
                break;
            case ISwitchOperation choice:
                Switch(choice);
                break;
            case ILoopOperation loop:
                new LoopReader(reader).Read(loop);
                break;
            case ILocalFunctionOperation or IEmptyOperation:
                break;
            default:
                throw new NotDifferentiableException(Refusals.Unknown(statement));
        }
    }

    private void Declare(IVariableDeclaratorOperation declarator)
    {
        var local = declarator.Symbol;
        if (declarator.GetVariableInitializer()?.Value is not { } first)
            reader.Declare(local);
        else if (local.RefKind != RefKind.None)
            reader.Frame.Bind(local, reader.Targets.Locate(first));
        else if (!local.IsConst)
            reader.Declare(local, reader.Read(first));
    }

    private void Jump(IOperation? target, bool stops)
    {
        foreach (var scope in Enumerable.Reverse(reader.Frame.Jumps))
        {
            bool isTarget = scope.Operation?.Syntax == target?.Syntax;
            scope.Leave(stops || !isTarget);
            if (isTarget)
                return;
        }
    }

    private void Switch(ISwitchOperation choice)
    {
        var clauses = choice.Cases.SelectMany(static section => section.Clauses).OfType<IPatternCaseClauseOperation>();
        reader.Patterns.RequireSteady(clauses.Select(static clause => clause.Pattern));
        var value = reader.Read(choice.Value);
        var isOpen = reader.Graph.Always;
        List<Term> matches = [];
        foreach (var section in choice.Cases)
        {
            var wasOpen = isOpen;
            foreach (var clause in section.Clauses.Where(static clause => clause is not IDefaultCaseClauseOperation))
                isOpen &= !reader.AndThen(isOpen, () => reader.Patterns.Matches(value, reader.TypeOf(choice.Value)!, clause));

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
