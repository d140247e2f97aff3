namespace Composable;

/// <summary>Finds the loss that a data set's labels call for.</summary>
public static class LossChoice
{
    /// <summary>Whole numbers with more values than this are taken for measurements.</summary>
    private const int MostNumberedClasses = 20;

    /// <summary>Ratings have at least this many steps, and thin out towards both ends.</summary>
    private const int LeastRatingSteps = 5;

    private static readonly string[] ClassWords = ["class", "label", "type", "category", "species", "digit", "group", "cluster"];
    private static readonly string[] NumberWords = ["quality", "rating", "score", "count", "stars", "number"];

    /// <summary>
    /// The name of the loss: logistic for two classes, softmax for more texts, and squared for numbers that have fractions or many
    /// values. A few whole numbers may be classes or amounts, and get both of the last two, the likelier first.
    /// </summary>
    public static IReadOnlyList<string> SuggestLosses<T>(this DataSource<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        var census = data.Census;
        if (census.Count <= 2)
            return [LossNames.Logistic];
        if (data.Layout.Label?.Levels is not null)
            return [LossNames.Softmax];

        // In a short table even prices have few values, but they neither recur nor lie close together.
        bool areScattered = 2 * census.Count > data.Rows && census.Keys.Last() - census.Keys.First() > 2 * census.Count;
        if (census.Count > MostNumberedClasses || areScattered || !census.Keys.All(double.IsInteger))
            return [LossNames.Squared];

        return LookLikeClasses(census, data.Layout.Label?.Name ?? "")
            ? [LossNames.Softmax, LossNames.Squared]
            : [LossNames.Squared, LossNames.Softmax];
    }

    private static bool LookLikeClasses(SortedDictionary<double, double> census, string name)
    {
        bool Mentions(string[] words) => words.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));
        if (Mentions(ClassWords) || Mentions(NumberWords))
            return Mentions(ClassWords);

        // Classes are numbered from 0 or 1, and their sizes follow no order.
        double[] sizes = [.. census.Values];
        int peak = Array.IndexOf(sizes, sizes.Max());
        bool hasOnePeak = Enumerable.Range(1, sizes.Length - 1)
            .All(at => at <= peak ? sizes[at] >= sizes[at - 1] : sizes[at] <= sizes[at - 1]);
        bool isRating = sizes.Length >= LeastRatingSteps && hasOnePeak && sizes.Max() > 3 * sizes.Min();
        return Math.Abs(census.Keys.First()) <= 1 && !isRating;
    }
}
