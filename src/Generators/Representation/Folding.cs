namespace Composable.Generators.Representation;

/// <summary>Builds terms with the meaning that they have in C#, and builds them again when their operands change.</summary>
internal static class Folding
{
    /// <summary>A zero that the user wrote stays: 0·∞ is NaN, and 0 − 0 is not −0.</summary>
    public static Term Arithmetic(Operation operation, Term a, Term b)
    {
        bool keepsZero = a.Kind == Kind.Real && (a.Number == 0 || b.Number == 0) && (a.Number is null || b.Number is null);
        return operation switch
        {
            _ when keepsZero => a.Apply(operation, b),
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            _ => a / b,
        };
    }

    public static Term RoundedToFloat(Term value) =>
        value.Number is { } number ? value.Of((float)number) : value.IsCallOf(Functions.ToFloat) ? value : value.Call(Functions.ToFloat);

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
            Operation.Negate => a.Number == 0 && a.Kind == Kind.Real ? a.Apply(Operation.Negate) : -a,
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
            _ when term.Node.Text == Functions.ToFloat => RoundedToFloat(a),
            _ => Functions.Call(term.Node.Text, operands) ?? a.Call(term.Node.Text, operands.Length > 1 ? b : null),
        };
    }
}
