using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Finds the classes among labels.</summary>
internal static class LabelCensus
{
    public const int MostClasses = 4096;

    public static SortedDictionary<double, double> Take<T>(ReadOnlySpan<T> labels, ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Two classes without weights are the usual case, and a dictionary would take as long as a pass over narrow rows.
        if (weights.IsEmpty && !labels.IsEmpty && (TensorPrimitives.Min(labels), TensorPrimitives.Max(labels)) is var (low, high)
            && (Count(labels, low), Count(labels, high)) is var (lows, highs) && low != high && lows + highs == labels.Length)
        {
            return new() { [low.ToDouble() + 0.0] = lows, [high.ToDouble() + 0.0] = highs };
        }

        var totals = new Dictionary<double, double>();
        for (int row = 0; row < labels.Length && totals.Count <= MostClasses; row++)
        {
            if ((weights.IsEmpty ? 1 : weights[row].ToDouble()) is > 0 and var weight)
                CollectionsMarshal.GetValueRefOrAddDefault(totals, labels[row].ToDouble() + 0.0, out _) += weight;
        }

        return new(totals);
    }

    public static void Add(SortedDictionary<double, double> census, double label, double weight)
    {
        if (census.Count <= MostClasses)
            census[label] = census.GetValueOrDefault(label) + weight;
    }

    public static SortedDictionary<double, double> Whole(SortedDictionary<double, double> census) => census.Count <= MostClasses
        ? census
        : throw new ArgumentException($"The labels have over {MostClasses} different values, too many for classes. For numbers, use the loss squared, huber or poisson.");

    private static int Count<T>(ReadOnlySpan<T> labels, T label)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = 0;
        foreach (var some in MemoryMarshal.Cast<T, Vector<T>>(labels))
            count += Vector.Count(some, label);

        foreach (T rest in labels[(labels.Length / Vector<T>.Count * Vector<T>.Count)..])
            count += rest == label ? 1 : 0;

        return count;
    }
}
