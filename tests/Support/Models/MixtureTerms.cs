namespace Composable.Tests.Support;

/// <summary>A mixture of round Gaussians in space. Each has a log weight, a log precision and a centre.</summary>
internal sealed class MixtureTerms : Terms
{
    private const int Width = 3, Part = Width + 2;

    private readonly double[] _points;

    public MixtureTerms(int rows, int components)
        : base(rows, components * Part)
    {
        var random = new Random(3);
        Truth = [.. Enumerable.Range(0, Dimension).Select(j => j % Part < 2 ? 0 : 3 * Normal(random))];
        _points = new double[rows * Width];
        for (int k = 0; k < _points.Length; k++)
            _points[k] = Truth[(k / Width % components * Part) + 2 + (k % Width)] + Normal(random);
    }

    public double[] Truth { get; }

    public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
    {
        int components = Dimension / Part;
        Span<double> densities = stackalloc double[components], distances = stackalloc double[components];
        double density = 0, weights = 0;
        for (int k = 0; k < components; k++)
        {
            var part = x.Slice(k * Part, Part);
            for (int j = 0; j < Width; j++)
                distances[k] += (_points[(row * Width) + j] - part[2 + j]) * (_points[(row * Width) + j] - part[2 + j]);

            densities[k] = Math.Exp(part[0] + (0.5 * ((Width * part[1]) - (Math.Exp(part[1]) * distances[k]))));
            density += densities[k];
            weights += Math.Exp(part[0]);
        }

        for (int k = 0; k < components; k++)
        {
            double share = weight * densities[k] / density, precision = Math.Exp(x[(k * Part) + 1]);
            gradient[k * Part] += (weight * Math.Exp(x[k * Part]) / weights) - share;
            gradient[(k * Part) + 1] -= 0.5 * share * (Width - (precision * distances[k]));
            for (int j = 0; j < Width; j++)
                gradient[(k * Part) + 2 + j] -= share * precision * (_points[(row * Width) + j] - x[(k * Part) + 2 + j]);
        }

        return -Math.Log(density / weights);
    }
}
