using Composable.Generators.Primitives;

namespace Composable.Generators.Representation;

/// <summary>Builds terms with the meaning that they have in C#, and builds them again when their operands change.</summary>
internal static class Folding
{
    /// <summary>A zero that the user wrote stays, and keeps its sign: 0·∞ is NaN, and 0 − 0 is not −0.</summary>
    public static Term Arithmetic(Operation operation, Term a, Term b) => operation switch
    {
        _ when a.Kind == Kind.Real && Signed(a) is { } left && Signed(b) is { } right => a.Graph.Constant(Compute(operation, left, right)),
        _ when a.Kind == Kind.Real && (IsZero(a) || IsZero(b)) => a.Apply(operation, b),
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        _ => a / b,
    };

    public static Term Negated(Term value) => value.Kind == Kind.Real && Signed(value) is { } number ? value.Graph.Constant(-number) : -value;

    /// <summary>Whether a term is the constant 0 or −0.</summary>
    public static bool IsZero(Term term) => Signed(term) == 0;

    public static Term RoundedToFloat(Term value) =>
        Signed(value) is { } number ? value.Graph.Constant((float)number) : value.IsCallOf(Table.ToFloat) ? value : value.Call(Table.ToFloat);

    /// <summary>The same operation on what the map gives for each operand.</summary>
    public static Term Rebuild(Term term, Func<Term, Term> map)
    {
        Term[] operands = [.. term.Operands.Select(map)];
        return operands.SequenceEqual(term.Operands) ? term : Build(term, operands).Called(term.Name);
    }

    private static Term Build(Term term, Term[] operands)
    {
        Term a = operands[0], b = operands[Math.Min(1, operands.Length - 1)];
        return term.Node.Operation switch
        {
            Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide => Arithmetic(term.Node.Operation, a, b),
            Operation.Negate => Negated(a),
            Operation.ToReal => a.ToReal(),
            Operation.MultiplyAdd => a.MultiplyAdd(b, operands[2]),
            Operation.Scale => a.Scale(b),
            Operation.Less => a < b,
            Operation.LessOrEqual => a <= b,
            Operation.Equal => a.IsEqualTo(b),
            Operation.And => a & b,
            Operation.Or => a | b,
            Operation.Not => !a,
            Operation.Select => a.Choose(b, operands[2]),
            _ when term.IsCallOf(Table.ToFloat) => RoundedToFloat(a),
            _ => Term.Call(term.Function!, operands),
        };
    }

    /// <summary>The value of a constant, −0 included.</summary>
    private static double? Signed(Term term) => term.Node.Operation == Operation.Negate ? -term.A.Number : term.Number;

    private static double Compute(Operation operation, double a, double b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        _ => a / b,
    };
}
