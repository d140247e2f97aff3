using static System.FormattableString;

namespace Composable;

/// <summary>Sets rows aside, to score a model on data that it has not seen.</summary>
public static class Holdout
{
    /// <summary>Labels with up to this many values are split evenly. More are measurements, which are split at random.</summary>
    private const int MostStrata = 100;

    /// <summary>Copies the rows into two sets at random. Each keeps the order of the rows and the shares of the classes.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="share">The share of the rows to hold out, between 0 and 1.</param>
    /// <param name="seed">The same seed gives the same split.</param>
    /// <exception cref="ArgumentException">The rows have no labels, or one of the sets would be empty.</exception>
    public static (Dataset<T> Training, Dataset<T> HeldOut) Split<T>(this Dataset<T> data, double share, long seed = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        Guard.Setting(share, share is > 0 and < 1, nameof(share), "between 0 and 1");
        long count = (long)Math.Round(share * data.Rows);
        if (data.Labels.IsEmpty)
            throw new ArgumentException("The data has no labels.", nameof(data));
        if (count == 0 || count == data.Rows)
        {
            string use = count == 0 ? "hold out" : "fit";
            throw new ArgumentException(Invariant($"A share of {share} of {data.Rows} rows leaves none to {use}."), nameof(share));
        }

        var random = new RandomSource(seed);
        int[] order = [.. Enumerable.Range(0, data.Rows)];
        Shuffle.Draw(ref random, order, order.Length);
        if (data.Census.Count <= MostStrata)
            order = [.. order.OrderBy(row => data.LabelArray[row])];

        // Evenly spaced places in that order take the same share of each class.
        bool[] isHeldOut = new bool[data.Rows];
        for (long pick = 0; pick < count; pick++)
            isHeldOut[order[((2 * pick) + 1) * data.Rows / (2 * count)]] = true;

        Dataset<T> Part(bool side) => Copy(data, [.. Enumerable.Range(0, data.Rows).Where(row => isHeldOut[row] == side)]);
        return (Part(false), Part(true));
    }

    private static Dataset<T> Copy<T>(Dataset<T> data, int[] rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] columns = new int[rows.Max(data.Features.RowLength)];
        double[] values = new double[columns.Length];
        var (entries, kind) = (0L, ValueKind.Ones);
        foreach (int row in rows)
        {
            int length = Gather(data.Features, row, columns, values);
            entries += length;
            kind = (ValueKind)Math.Max((int)kind, (int)Storage.Narrowest<double>(values.AsSpan(0, length)));
        }

        var matrix = MatrixBuilder<T>.Create(rows.Length, data.Columns, entries, kind);
        long written = 0;
        foreach (var (place, row) in rows.Index())
        {
            int length = Gather(data.Features, row, columns, values);
            matrix.Write(place, written, columns.AsSpan(0, length), values.AsSpan(0, length));
            written += length;
        }

        T[]? weights = data.WeightArray is { } all ? Array.ConvertAll(rows, row => all[row]) : null;
        T[] labels = Array.ConvertAll(rows, row => data.LabelArray[row]);
        return new(labels, matrix.Build(), weights) { Layout = data.Layout, Classes = data.Classes };
    }

    /// <summary>Writes a row's entries other than 0, and returns how many there are.</summary>
    private static int Gather<T>(DataMatrix<T> matrix, int row, int[] columns, double[] values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = 0, length = matrix.RowLength(row);
        for (int index = 0; index < length; index++)
        {
            var (column, value) = matrix.Entry(row, index);
            columns[count] = column;
            values[count] = value.ToDouble();
            count += value == T.Zero ? 0 : 1;
        }

        return count;
    }
}
