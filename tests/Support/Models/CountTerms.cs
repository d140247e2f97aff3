namespace Composable.Tests.Support;

/// <summary>Poisson counts with a slope, and a level for each group. The groups get ever rarer, down to a few rows.</summary>
internal sealed class CountTerms : Terms
{
    private readonly (int Group, double Dose, int Count)[] _rows;

    public CountTerms(int rows, int groups)
        : base(rows, groups + 1)
    {
        var random = new Random(4);
        _rows = new (int, double, int)[rows];
        for (int row = 0; row < rows; row++)
        {
            int group = (int)Math.Min(groups - 1, groups * Math.Log(1 - random.NextDouble()) / -Math.Log(rows / 20.0));
            double dose = Normal(random), rate = Math.Exp(2 + (0.5 * dose) + Math.Sin(group));
            int count = 0;
            for (double time = -Math.Log(random.NextDouble()); time < rate; time -= Math.Log(random.NextDouble()))
                count++;

            _rows[row] = (group, dose, count);
        }
    }

    public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
    {
        var (group, dose, count) = _rows[row];
        double output = x[group] + (x[^1] * dose), rate = Math.Exp(output);
        gradient[group] += weight * (rate - count);
        gradient[^1] += weight * (rate - count) * dose;
        return rate - (count * output);
    }
}
