namespace Composable.Generators.Derivatives;

/// <summary>
/// Differentiates along one direction, forwards. Each branch of a conditional then has a derivative of its own, so a NaN in the one
/// that is not taken does no harm.
/// </summary>
/// <param name="seeds">The rate of change of each input that has one.</param>
internal sealed class Differentiator(IEnumerable<(Term Input, Term Rate)> seeds)
{
    private readonly Dictionary<Term, Term> _known = seeds.ToDictionary(static seed => seed.Input, static seed => seed.Rate);

    public static Differentiator By(Term input) => new([(input, input.Of(1))]);

    public Term Of(Term f)
    {
        if (_known.TryGetValue(f, out var derivative))
            return derivative;

        return _known[f] = f.Node.Operation switch
        {
            Operation.Add => Of(f.A) + Of(f.B),
            Operation.Subtract => Of(f.A) - Of(f.B),
            Operation.Multiply => (Of(f.A) * f.B) + (f.A * Of(f.B)),
            Operation.Divide => (Of(f.A) - (f * Of(f.B))) / f.B,
            Operation.Negate => -Of(f.A),
            Operation.Call => Functions.Derivative(f, Of(f.A), f.Node.B < 0 ? f.Of(0) : Of(f.B)),
            Operation.Named => Functions.Derivative(f, Of(f.A), f.Of(0)),
            Operation.Select => f.A.Choose(Of(f.B), Of(f.C)),
            _ => f.Of(0),
        };
    }
}
