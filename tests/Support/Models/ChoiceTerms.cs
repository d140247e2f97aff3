namespace Composable.Tests.Support;

/// <summary>A conditional logit, with choices drawn from the model.</summary>
internal sealed class ChoiceTerms : Terms
{
    private const int Alternatives = 5;

    private readonly double[] _attributes;
    private readonly int[] _chosen;

    public ChoiceTerms(int rows, int features, double correlation, double decades)
        : base(rows, features)
    {
        var random = new Random(1);
        double[] scales = [.. Enumerable.Range(0, features).Select(j => Math.Pow(10, decades * ((j / (features - 1.0)) - 0.5)))];
        double[] truth = [.. scales.Select(scale => 0.5 * Normal(random) / scale)];
        _attributes = new double[rows * Alternatives * features];
        _chosen = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            double best = double.NegativeInfinity;
            for (int alternative = 0; alternative < Alternatives; alternative++)
            {
                var attributes = Attributes(row, alternative);
                double common = Math.Sqrt(correlation) * Normal(random), utility = -Math.Log(-Math.Log(random.NextDouble()));
                for (int j = 0; j < features; j++)
                {
                    attributes[j] = scales[j] * (common + (Math.Sqrt(1 - correlation) * Normal(random)));
                    utility += truth[j] * attributes[j];
                }

                if (utility > best)
                    (best, _chosen[row]) = (utility, alternative);
            }
        }
    }

    public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
    {
        Span<double> odds = stackalloc double[Alternatives];
        double total = 0, picked = 0;
        for (int alternative = 0; alternative < Alternatives; alternative++)
        {
            double utility = Authoring.Vectors.Dot(x, Attributes(row, alternative));
            odds[alternative] = Math.Exp(utility);
            total += odds[alternative];
            picked += alternative == _chosen[row] ? utility : 0;
        }

        for (int alternative = 0; alternative < Alternatives; alternative++)
        {
            double slope = (odds[alternative] / total) - (alternative == _chosen[row] ? 1 : 0);
            Authoring.Vectors.AddScaled(gradient, weight * slope, Attributes(row, alternative));
        }

        return Math.Log(total) - picked;
    }

    private Span<double> Attributes(int row, int alternative) =>
        _attributes.AsSpan(((row * Alternatives) + alternative) * Dimension, Dimension);
}
