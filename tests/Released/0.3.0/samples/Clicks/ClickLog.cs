using Composable;

/// <summary>An endless synthetic log of adverts, with 174,026 binary features, about 21 in a row, and 5% clicks.</summary>
internal sealed class ClickLog(int seed)
{
    public const int Features = 174_026;

    private const int Vocabulary = 500_000;

    /// <summary>Age, gender, impression, depth and position; the words of query, title and keyword; advertiser and advert.</summary>
    private static readonly (int Width, double Words)[] Groups =
        [(6, 0), (3, 0), (3, 0), (3, 0), (3, 0), (20_000, 3), (20_000, 8.8), (20_000, 2.1), (5184, 0), (108_824, 0)];

    /// <summary>The rule behind the clicks, which every log shares.</summary>
    private static readonly double[] Appeal = Draw(new Random(0));

    private readonly Random _random = new(seed);

    public static double[] Draw(Random random) => [.. Enumerable.Range(0, Features).Select(_ => Normal(random))];

    public Dataset<double> Next(int count)
    {
        List<int> starts = [0], columns = [];
        double[] clicks = new double[count];
        for (int row = 0; row < count; row++)
        {
            int[] features = [.. NextFeatures().Distinct().Order()];
            clicks[row] = _random.NextDouble() < 1 / (1 + Math.Exp(3.85 - (0.3 * features.Sum(feature => Appeal[feature])))) ? 1 : 0;
            columns.AddRange(features);
            starts.Add(columns.Count);
        }

        var matrix = DataMatrix.Sparse<double>([.. starts], [.. columns], [.. columns.Select(_ => 1.0)], Features);
        return new Dataset<double>(matrix, clicks) { Classes = [0, 1] };
    }

    /// <summary>A standard normal number, by the Box–Muller transform.</summary>
    private static double Normal(Random random)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
        double angle = Math.Tau * random.NextDouble();
        return radius * Math.Cos(angle);
    }

    /// <summary>FNV-1a, which unlike a string's own hash is the same in every run.</summary>
    private static uint Hash(string word) => word.Aggregate(2166136261, (hash, letter) => (hash ^ letter) * 16777619);

    private IEnumerable<int> NextFeatures()
    {
        int start = 0;
        foreach (var (width, words) in Groups)
        {
            if (words == 0)
                yield return start + Rank(width);

            for (int left = (int)(words + _random.NextDouble()); left > 0; left--)
                yield return start + (int)(Hash($"word{Rank(Vocabulary)}") % width);

            start += width;
        }
    }

    /// <summary>One of some choices, about by Zipf's law.</summary>
    private int Rank(int choices) => (int)Math.Pow(choices + 1, _random.NextDouble()) - 1;
}
