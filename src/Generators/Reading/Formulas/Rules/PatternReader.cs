using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Turns <c>is</c> and <c>switch</c> into conditions and choices.</summary>
internal sealed class PatternReader(Reader reader)
{
    /// <summary>Up to this many arms nest, which gives plain selections. More follow each other, so that depth does not grow.</summary>
    private const int MostNestedArms = 6;

    private Graph Graph => reader.Graph;

    public Term Test(IIsPatternOperation test)
    {
        var value = reader.Read(test.Value);
        if (!IsPlain(value, reader.TypeOf(test.Value)!))
            RequireSteady([test.Pattern]);

        return Matches(value, test.Pattern);
    }

    public Value Switch(ISwitchExpressionOperation choice)
    {
        RequireSteady(choice.Arms.Select(static arm => arm.Pattern));
        var value = reader.Read(choice.Value);
        Term Test(ISwitchExpressionArmOperation arm) => Guarded(Matches(value, arm.Pattern), arm.Guard);
        Value From(int index) => index == choice.Arms.Length
            ? Unmatched(choice)
            : reader.Expressions.Choose(choice, Test(choice.Arms[index]), () => reader.Read(choice.Arms[index].Value), () => From(index + 1));
        if (choice.Arms.Length <= MostNestedArms)
            return From(0);

        var result = reader.ResultOf(choice);
        var isOpen = Graph.Always;
        foreach (var arm in choice.Arms)
        {
            var holds = reader.AndThen(isOpen, () => Test(arm));
            reader.Code.If(holds, () => result.Set(reader.Read(arm.Value)));
            isOpen &= !holds;
        }

        reader.Code.If(isOpen, () => result.Set(Unmatched(choice)));
        return result.Get();
    }

    /// <summary>C# asks an object once for each member that a set of patterns tests, and the reader asks once for each test.</summary>
    public void RequireSteady(IEnumerable<IOperation> patterns)
    {
        var changing = patterns.SelectMany(static pattern => pattern.DescendantsAndSelf()).Where(reader.Scope.CallsEffects);
        if (changing.Skip(1).FirstOrDefault() is { } again)
            throw new NotDifferentiableException(again.Syntax, "several patterns test members that change something. Read those into locals first");
    }

    /// <summary>Whether a value matches the label of a switch.</summary>
    public Term Matches(Value value, ITypeSymbol type, ICaseClauseOperation label) => label switch
    {
        IPatternCaseClauseOperation clause => Guarded(Matches(value, clause.Pattern), clause.Guard),
        ISingleValueCaseClauseOperation { Value: var constant } =>
            IsPlain(value, type) ? reader.Plain.Pattern(value, type, constant) : Compare(BinaryOperatorKind.Equals, value, type, constant),
        _ => throw new NotDifferentiableException(Refusals.Unknown(label)),
    };

    public Term Matches(Value value, IPatternOperation pattern)
    {
        var type = reader.Resolve(pattern.InputType);
        Value InputOf(IPatternOperation part) => Narrow(value, type, reader.Resolve(part.InputType), isTest: false)!.Value.Value;
        return pattern switch
        {
            IDiscardPatternOperation => Graph.Always,
            IDeclarationPatternOperation { MatchesNull: true } declaration => Bind(declaration.DeclaredSymbol, value),
            _ when value.IsAbsent => Graph.Never,
            _ when IsPlain(value, type) => reader.Plain.Pattern(value, type, pattern),
            IConstantPatternOperation constant => Compare(BinaryOperatorKind.Equals, value, type, constant.Value),
            IRelationalPatternOperation relation => Compare(relation.OperatorKind, value, type, relation.Value),
            INegatedPatternOperation negation => !Matches(value, negation.Pattern),
            IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
                reader.AndThen(Matches(value, both.LeftPattern), () => Matches(InputOf(both.RightPattern), both.RightPattern)),
            IBinaryPatternOperation either => !reader.AndThen(!Matches(value, either.LeftPattern), () => !Matches(value, either.RightPattern)),
            IDeclarationPatternOperation or ITypePatternOperation or IRecursivePatternOperation
                when Narrow(value, type, reader.Resolve(pattern.NarrowedType)) is { } narrowed =>
                reader.AndThen(narrowed.Test, () => Parts(narrowed.Value, pattern)),
            _ => reader.Plain.Pattern(value, type, pattern),
        };
    }

    /// <summary>Whether a value that is not plain has a type, and the value as that type. Null if only plain code can tell.</summary>
    public (Term Test, Value Value)? Narrow(Value value, ITypeSymbol from, ITypeSymbol to, bool isTest = true)
    {
        if (!isTest && from.IsSame(to))
            return (Graph.Always, value);

        if (value is Reference { Region.Kind: RegionKind.Object } held)
            return (reader.Objects.IsAny(held, type => Conversions.IsUp(reader.Project, type, to)), value);

        if (!from.IsValueType || Conversions.Classify(reader.Project, from.Underlying(), to) == Cast.Same)
            return (reader.Expressions.Exists(value, from), reader.Expressions.Content(value, from));

        // Generic code may ask a number whether it is another kind of number.
        return to.IsValueType ? (Graph.Never, reader.Code.Nothing) : null;
    }

    private static bool IsPlain(Value value, ITypeSymbol type) => value is Scalar && type.Holds() == Kind.Object;

    private Term Guarded(Term test, IOperation? guard) => guard is null ? test : reader.AndThen(test, () => reader.Flag(guard));

    private Value Unmatched(ISwitchExpressionOperation choice)
    {
        const string Throw = "throw new global::System.Runtime.CompilerServices.SwitchExpressionException();";

        // NaN matches no relational arm, and a line search must be able to back off from it.
        bool mayBeNaN = reader.TypeOf(choice).IsReal() && reader.Scope.ShapeOf(choice.Value).Carries;
        if (!choice.IsExhaustive && mayBeNaN)
            return Graph.Constant(double.NaN);
        if (!choice.IsExhaustive)
            reader.Code.Add(new Plain(Throw, [], [], Effect.Reports, IsExpression: false));

        return reader.Code.Nothing;
    }

    private Term Parts(Value value, IPatternOperation pattern)
    {
        if (pattern is not IRecursivePatternOperation recursive)
            return Bind((pattern as IDeclarationPatternOperation)?.DeclaredSymbol, value);

        var positions = recursive.DeconstructionSubpatterns;
        var type = reader.Resolve(pattern.NarrowedType);
        var items = positions.IsEmpty ? [] : reader.Targets.Split(pattern, value, type, recursive.DeconstructSymbol as IMethodSymbol);
        var holds = Graph.Always;
        for (int index = 0; index < positions.Length; index++)
            holds = reader.AndThen(holds, () => Matches(items[index], positions[index]));

        foreach (var property in recursive.PropertySubpatterns)
            holds = reader.AndThen(holds, () => Matches(reader.About(new FixedSlot(value), () => reader.Read(property.Member)), property.Pattern));

        return holds & Bind(recursive.DeclaredSymbol, value);
    }

    private Term Compare(BinaryOperatorKind kind, Value value, ITypeSymbol type, IOperation constant)
    {
        while (constant is IConversionOperation { ConstantValue.HasValue: false } wrapped)
            constant = wrapped.Operand;

        var exists = reader.Expressions.Exists(value, type);
        if (constant.ConstantValue.Value is not { } known)
            return !exists;

        // A constant of another type matches nothing, as when generic code asks a real for an integer.
        var content = reader.Expressions.Content(value, type);
        if (content is not Scalar { Term: var term } || !(type.IsNullable() || reader.TypeOf(constant).IsSame(type)))
            return Graph.Never;
        if (term.Kind == Kind.Object)
            return reader.Plain.Pattern(value, type, constant.Parent as IPatternOperation ?? constant);

        var other = ((Scalar)reader.Expressions.Constant(known, type.Underlying())).Term;
        return exists & (known is double.NaN or float.NaN ? !term.IsEqualTo(term) : Operators.Compare(kind, term, other)!.Value);
    }

    private Term Bind(ISymbol? local, Value value)
    {
        if (local is ILocalSymbol)
            reader.SlotOf(local).Set(value);

        return Graph.Always;
    }
}
