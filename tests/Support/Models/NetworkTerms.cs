namespace Composable.Tests.Support;

/// <summary>A classifier with one hidden layer, on noisy labels from a network of the same shape.</summary>
internal sealed class NetworkTerms : Terms
{
    private readonly int _width;
    private readonly int _hidden;
    private readonly double[] _inputs;
    private readonly double[] _labels;

    public NetworkTerms(int rows, int width, int hidden)
        : base(rows, hidden * (width + 1))
    {
        var random = new Random(5);
        _width = width;
        _hidden = hidden;
        _inputs = [.. Enumerable.Range(0, rows * width).Select(_ => Normal(random) / Math.Sqrt(width))];
        double[] truth = [.. Enumerable.Range(0, Dimension).Select(_ => 1.5 * Normal(random))], layer = new double[hidden];
        _labels = [.. Enumerable.Range(0, rows).Select(row => Output(truth, row, layer) > Normal(random) ? 1.0 : -1.0)];
    }

    public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
    {
        Span<double> layer = stackalloc double[_hidden];
        double odds = Math.Exp(-_labels[row] * Output(x, row, layer));
        double slope = -weight * _labels[row] * odds / (1 + odds);
        for (int h = 0; h < _hidden; h++)
        {
            double inner = slope * x[(_hidden * _width) + h] * (1 - (layer[h] * layer[h]));
            Authoring.Vectors.AddScaled(gradient.Slice(h * _width, _width), inner, _inputs.AsSpan(row * _width, _width));
            gradient[(_hidden * _width) + h] += slope * layer[h];
        }

        return Math.Log(1 + odds);
    }

    private double Output(ReadOnlySpan<double> x, int row, Span<double> layer)
    {
        for (int h = 0; h < _hidden; h++)
            layer[h] = Math.Tanh(Authoring.Vectors.Dot(x.Slice(h * _width, _width), _inputs.AsSpan(row * _width, _width)));

        return Authoring.Vectors.Dot(layer, x[(_hidden * _width)..]);
    }
}
