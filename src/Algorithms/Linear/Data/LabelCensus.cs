using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Finds the classes among labels.</summary>
internal static class LabelCensus
{
    /// <summary>Labels with more values than this are taken to be measurements, and counting them stops.</summary>
    public const int MostClasses = 4096;

    public static SortedDictionary<double, double> Take<T>(ReadOnlySpan<T> labels, ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Two classes without weights are the usual case, and counting them in a dictionary adds 3% to a fit of a9a.
        if (weights.IsEmpty && !labels.IsEmpty)
        {
            T low = TensorPrimitives.Min(labels), high = TensorPrimitives.Max(labels);
            int lows = Count(labels, low), highs = Count(labels, high);
            if (low != high && lows + highs == labels.Length)
                return new() { [Key(low)] = lows, [Key(high)] = highs };
        }

        var totals = new Dictionary<double, double>();
        for (int row = 0; row < labels.Length && totals.Count <= MostClasses; row++)
        {
            double weight = weights.IsEmpty ? 1 : weights[row].ToDouble();
            if (weight > 0)
                CollectionsMarshal.GetValueRefOrAddDefault(totals, Key(labels[row]), out _) += weight;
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
        : throw new ArgumentException(
            $"The labels have over {MostClasses} different values, too many for classes. "
            + "For numbers, use the loss squared, huber or poisson.");

    /// <summary>Adding 0 turns −0 into 0, so that the class is not printed with a sign.</summary>
    private static double Key<T>(T label)
        where T : unmanaged, IFloatingPointIeee754<T> => label.ToDouble() + 0.0;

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
