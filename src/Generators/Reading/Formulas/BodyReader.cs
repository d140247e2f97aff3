using Composable.Generators.Derivatives;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Turns a method's statements into one expression. Both arms of an <c>if</c> are read, each under its condition.</summary>
internal sealed class BodyReader(FormulaScope scope)
{
    private readonly ExpressionReader _expressions = new(scope);
    private readonly List<(Term Condition, Term Value)> _returns = [];
    private Term _hasReturned = scope.Graph.Never;

    public static Term Inline(FormulaScope scope, IMethodSymbol method, Term[] arguments, Location call)
    {
        var body = scope.Declaration(method) switch
        {
            IMethodBodyOperation declared => declared.BlockBody ?? declared.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            _ => null,
        };
        if (body is null)
            throw new NotDifferentiableException(call, $"'{method.Name}' has no derivative rule, and no source in this project. Write it with the functions of Math or StableMath");

        if (!scope.OpenMethods.Add(method))
            throw new NotDifferentiableException(call, $"'{method.Name}' calls itself. Write the recursion out");

        for (int index = 0; index < arguments.Length; index++)
            scope.Locals[(method.PartialImplementationPart ?? method).Parameters[index]] = arguments[index];

        var reader = new BodyReader(scope);
        reader.Read(body, scope.Graph.Always);
        scope.OpenMethods.Remove(method);
        return reader._returns.Count == 0
            ? throw new NotDifferentiableException(call, $"'{method.Name}' returns no value. Return one on every path")
            : Enumerable.Reverse(reader._returns).Aggregate(reader._returns[^1].Value, static (later, exit) => exit.Condition.Choose(exit.Value, later));
    }

    private void Read(IOperation statement, Term condition)
    {
        switch (statement)
        {
            case IBlockOperation or IVariableDeclarationGroupOperation or IVariableDeclarationOperation or IExpressionStatementOperation:
                foreach (var child in statement.ChildOperations)
                    Read(child, condition);

                break;
            case IVariableDeclaratorOperation { Symbol.IsRef: false } declarator:
                scope.Locals.Remove(declarator.Symbol);
                if (declarator.Initializer is not null)
                    scope.Locals[declarator.Symbol] = Evaluate(declarator.Initializer.Value, condition);

                break;
            case ISimpleAssignmentOperation assignment:
                Assign(assignment.Target, Evaluate(assignment.Value, condition), condition);
                break;
            case ICompoundAssignmentOperation { OperatorMethod: null } update:
                Assign(update.Target, Updated(update, condition), condition);
                break;
            case IConditionalOperation branch:
                var test = Evaluate(branch.Condition, condition);
                Read(branch.WhenTrue, condition & test);
                if (branch.WhenFalse is not null)
                    Read(branch.WhenFalse, condition & !test);

                break;
            case IReturnOperation { ReturnedValue: { } value }:
                _returns.Add((condition, Evaluate(value, condition)));
                _hasReturned |= condition;
                break;
            case ILocalFunctionOperation or IEmptyOperation:
                break;
            default:
                throw new NotDifferentiableException(statement, statement is ILoopOperation
                    ? "a formula has no loops. Write the terms out"
                    : "a formula has only declarations, assignments, 'if' and 'return' as its statements. Rewrite it with those");
        }
    }

    private Term Evaluate(IOperation expression, Term condition) => _expressions.Read(expression, condition & !_hasReturned);

    private Term Updated(ICompoundAssignmentOperation update, Term condition)
    {
        Term before = Evaluate(update.Target, condition), change = Evaluate(update.Value, condition);
        var result = _expressions.Binary(update, update.OperatorKind, before, change);
        return update.OutConversion.IsIdentity ? result : Conversions.ToInteger(result, null, update.Type);
    }

    private void Assign(IOperation target, Term value, Term condition)
    {
        var symbol = ExpressionReader.LocalOf(target);
        if (symbol is null || !SymbolEqualityComparer.Default.Equals(symbol.ContainingSymbol, target.SemanticModel!.GetEnclosingSymbol(target.Syntax.SpanStart)))
            throw new NotDifferentiableException(target, "a formula may change only its own locals. Use a local");

        scope.Locals[symbol] = scope.Locals.TryGetValue(symbol, out var before) ? condition.Choose(value, before) : value;
    }
}
