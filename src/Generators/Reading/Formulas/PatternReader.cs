using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Turns <c>is</c>, <c>switch</c> and <c>??</c> into conditions and choices.</summary>
internal sealed class PatternReader(Reader reader)
{
    public Value Switch(ISwitchExpressionOperation choice) => Arms(choice, reader.Expressions.Read(choice.Value), 0);

    public Value? Coalesce(ICoalesceOperation choice)
    {
        if (!choice.Value.Type.IsNullable() || choice.Type.Holds() == Kind.Object)
            return null;

        var optional = reader.As(Kind.Object, reader.Expressions.Read(choice.Value));
        return reader.Choose(
            reader.Code.Compute(Template.Input(0) + ".HasValue", Kind.Flag, optional),
            choice.Type!,
            () => reader.Code.Compute(Template.Input(0) + ".GetValueOrDefault()", choice.Type.Holds(), optional),
            () => reader.Expressions.Read(choice.WhenNull));
    }

    /// <summary>Whether a value matches a pattern, or a label of a switch.</summary>
    public Term Matches(Value value, ITypeSymbol type, IOperation pattern) => pattern switch
    {
        IPatternCaseClauseOperation clause => Guarded(Matches(value, type, clause.Pattern), clause.Guard),
        IDiscardPatternOperation => reader.Graph.Always,
        IDeclarationPatternOperation declaration
            when declaration.MatchesNull || (type.Holds() != Kind.Object && IsSame(declaration.MatchedType, type)) =>
            Bind(declaration.DeclaredSymbol, value),
        IRecursivePatternOperation { PropertySubpatterns.IsEmpty: true, DeclaredSymbol: null } tuple when value is Items items =>
            tuple.DeconstructionSubpatterns.Select((part, index) => Matches(items.All[index], type.TupleItems()![index], part))
                .Aggregate(reader.Graph.Always, static (all, next) => all & next),
        _ when type.Holds() != Kind.Object && Compare(((Scalar)value).Term, pattern) is { } test => test,
        _ => reader.Plain.Pattern(value, type, (pattern as ISingleValueCaseClauseOperation)?.Value ?? pattern),
    };

    private static bool IsSame(ITypeSymbol? a, ITypeSymbol b) => SymbolEqualityComparer.Default.Equals(a, b);

    private Term Guarded(Term test, IOperation? guard) => guard is null ? test : reader.AndThen(test, () => reader.Flag(guard));

    private Value Arms(ISwitchExpressionOperation choice, Value value, int index)
    {
        if (index == choice.Arms.Length)
            return choice.Type.IsReal() && !choice.IsExhaustive ? reader.Graph.Constant(double.NaN) : Unmatched(choice);

        var arm = choice.Arms[index];
        var test = Guarded(Matches(value, choice.Value.Type!, arm.Pattern), arm.Guard);
        return reader.Choose(test, choice.Type!, () => reader.Expressions.Read(arm.Value), () => Arms(choice, value, index + 1));
    }

    private Term Unmatched(ISwitchExpressionOperation choice)
    {
        const string Throw = "throw new global::System.Runtime.CompilerServices.SwitchExpressionException();";
        if (!choice.IsExhaustive)
            reader.Code.Add(new Plain(Throw, [], [], Effect.Reports, IsExpression: false));

        return reader.Code.Nothing;
    }

    private Term? Compare(Term value, IOperation pattern) => pattern switch
    {
        ISingleValueCaseClauseOperation label => IsConstant(value, label.Value),
        IConstantPatternOperation constant => IsConstant(value, constant.Value),
        IRelationalPatternOperation relation => Operators.Compare(relation.OperatorKind, value, Constant(relation.Value)),
        INegatedPatternOperation negation => !Compare(value, negation.Pattern),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
            Compare(value, both.LeftPattern) & Compare(value, both.RightPattern),
        IBinaryPatternOperation either => Compare(value, either.LeftPattern) | Compare(value, either.RightPattern),
        IDeclarationPatternOperation { MatchesNull: true } declaration => Bind(declaration.DeclaredSymbol, value),
        _ => null,
    };

    private Term? IsConstant(Term value, IOperation constant) => constant.ConstantValue.Value is double.NaN or float.NaN
        ? !value.IsEqualTo(value)
        : Operators.Compare(BinaryOperatorKind.Equals, value, Constant(constant));

    private Term Constant(IOperation constant) => ((Scalar)reader.Expressions.Read(constant)).Term;

    private Term Bind(ISymbol? local, Value value)
    {
        if (local is not null)
            reader.SlotOf(local).Set(value);

        return reader.Graph.Always;
    }
}
