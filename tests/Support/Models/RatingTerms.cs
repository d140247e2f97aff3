namespace Composable.Tests.Support;

/// <summary>A matrix factorisation, in which a few users and items have most of the ratings.</summary>
internal sealed class RatingTerms : Terms
{
    private const int Rank = 3;

    private readonly (int User, int Item, double Stars)[] _ratings;

    public RatingTerms(int rows, int users, int items)
        : base(rows, (users + items) * Rank)
    {
        var random = new Random(6);
        double[] truth = [.. Enumerable.Range(0, Dimension).Select(_ => Normal(random))];
        _ratings = new (int, int, double)[rows];
        for (int row = 0; row < rows; row++)
        {
            int user = Rank * (int)(users * Math.Pow(random.NextDouble(), 3));
            int item = Rank * (users + (int)(items * Math.Pow(random.NextDouble(), 3)));
            _ratings[row] = (user, item, Product(truth, user, item) + (0.5 * Normal(random)));
        }
    }

    public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
    {
        var (user, item, stars) = _ratings[row];
        double error = Product(x, user, item) - stars;
        for (int k = 0; k < Rank; k++)
        {
            gradient[user + k] += 2 * weight * error * x[item + k];
            gradient[item + k] += 2 * weight * error * x[user + k];
        }

        return error * error;
    }

    private static double Product(ReadOnlySpan<double> x, int user, int item)
    {
        double sum = 0;
        for (int k = 0; k < Rank; k++)
            sum += x[user + k] * x[item + k];

        return sum;
    }
}
