using Composable.Generators.Derivatives;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Turns <c>is</c>, <c>switch</c> and <c>??</c> into conditions and choices.</summary>
internal sealed class PatternReader(FormulaScope scope, ExpressionReader expressions)
{
    public Term Is(IIsPatternOperation test) => IsOptional(test.Value) && FixedCode.Of(test.Value, scope) is { } code
        ? MatchesOptional(code, test.Pattern)
        : Matches(expressions.Read(test.Value), test.Pattern);

    public Term Switch(ISwitchExpressionOperation choice)
    {
        var value = expressions.Read(choice.Value);
        var isOpen = scope.Graph.Always;
        Stack<(Term Test, Term Value)> arms = [];
        foreach (var arm in choice.Arms)
        {
            var test = Matches(value, arm.Pattern);
            if (arm.Guard is not null)
                test &= expressions.Read(arm.Guard, isOpen & test);

            arms.Push((test, expressions.Read(arm.Value, isOpen & test)));
            isOpen &= !test;
        }

        var unmatched = ExpressionReader.IsFlag(choice) ? scope.Graph.Never : value.Of(double.NaN);
        return arms.Aggregate(unmatched, static (later, arm) => arm.Test.Choose(arm.Value, later));
    }

    public Term Coalesce(ICoalesceOperation choice)
    {
        if (!FormulaScope.IsNumber(choice.Type) || FixedCode.Of(choice.Value, scope) is not { } code)
            throw new NotDifferentiableException(choice, "'??' in a formula follows a parameter that is a number. Use a conditional");

        return HasValue(code).Choose(ValueOf(code, choice.Type!), expressions.Read(choice.WhenNull, !HasValue(code)));
    }

    private static bool IsOptional(IOperation value) => value.Type is { IsReferenceType: true } || ExpressionReader.IsNullable(value.Type);

    private static NotDifferentiableException Refusal(IPatternOperation pattern) =>
        new(pattern, "a pattern in a formula compares with constants. Use a comparison");

    private Term HasValue(string code) => scope.Parameter($"({code} is not null)", isFlag: true);

    private Term ValueOf(string code, ITypeSymbol type) =>
        scope.Under(HasValue(code), () => scope.Parameter($"(({type.FullName()}){code})", isFlag: false));

    private Term MatchesOptional(string code, IPatternOperation pattern)
    {
        bool isNumber = ExpressionReader.IsNullable(pattern.InputType) && FormulaScope.IsNumber(pattern.NarrowedType);
        return pattern switch
        {
            IConstantPatternOperation { Value.ConstantValue: { HasValue: true, Value: null } } => !HasValue(code),
            INegatedPatternOperation negation => !MatchesOptional(code, negation.Pattern),
            IDeclarationPatternOperation { MatchesNull: false, DeclaredSymbol: { } local } when isNumber =>
                HasValue(code) & Bind(local, ValueOf(code, pattern.NarrowedType)),
            IRecursivePatternOperation { PropertySubpatterns.IsEmpty: true, DeconstructSymbol: null, DeclaredSymbol: { } local }
                when isNumber => HasValue(code) & Bind(local, ValueOf(code, pattern.NarrowedType)),
            _ => throw Refusal(pattern),
        };
    }

    private Term Matches(Term value, IPatternOperation pattern) => pattern switch
    {
        IDiscardPatternOperation => scope.Graph.Always,
        IConstantPatternOperation { Value.ConstantValue.Value: double.NaN or float.NaN } => !value.IsEqualTo(value),
        IConstantPatternOperation constant => ExpressionReader.Same(value, expressions.Read(constant.Value)),
        IRelationalPatternOperation relation =>
            expressions.Binary(relation, relation.OperatorKind, value, expressions.Read(relation.Value)),
        INegatedPatternOperation negation => !Matches(value, negation.Pattern),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
            Matches(value, both.LeftPattern) & Matches(value, both.RightPattern),
        IBinaryPatternOperation either => Matches(value, either.LeftPattern) | Matches(value, either.RightPattern),
        IDeclarationPatternOperation { MatchesNull: true, DeclaredSymbol: { } local } => Bind(local, value),
        _ => throw Refusal(pattern),
    };

    private Term Bind(ISymbol local, Term value)
    {
        scope.Locals[local] = value;
        return scope.Graph.Always;
    }
}
