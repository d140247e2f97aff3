using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Holds an objective's value against that of the methods from which it was generated, on a sample of its rows.</summary>
/// <param name="source">The objective, which is also an <see cref="IObjective{T}"/>.</param>
/// <param name="point">Where they are compared.</param>
/// <param name="lower">The lower bounds, which no call crosses, or none.</param>
/// <param name="upper">The upper bounds, or none.</param>
internal readonly ref struct SourceAudit<T>(ISourceTerms source, ReadOnlySpan<T> point, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Values that differ by this share of their terms agree, without a look at their rounding.</summary>
    public const double Agreement = 1e-9;

    /// <summary>A plain row costs several generated ones, so the sample is one row in a hundred, within these limits.</summary>
    private const int FewestRows = 128, MostRows = 1024, RowsPerSampled = 100;

    /// <summary>A variable needs this share of its size as room on one side, to be moved while rounding is measured.</summary>
    private const double LeastRoom = 1e-5;

    private readonly ReadOnlySpan<T> _point = point, _lower = lower, _upper = upper;

    /// <summary>A difference that is too small to matter, whatever the value.</summary>
    public double Floor { get; init; }

    public long Seed { get; init; }

    /// <summary>The rows that <see cref="Run"/> compares.</summary>
    public static int SampleSize(int rows) => Math.Min(rows, Math.Clamp(rows / RowsPerSampled, FewestRows, MostRows));

    /// <summary>Compares a sample. A method that throws gives no evidence, since generated code may leave out a read that is not needed.</summary>
    /// <param name="value">The objective's value at the point, or NaN if that is not known.</param>
    public Objection Run(double value)
    {
        int total = source.SourceRows;
        if (total < 1)
            return default;

        Span<int> rows = stackalloc int[SampleSize(total)];
        Draw(rows, total);
        try
        {
            return Compare(rows, rows.Length == total ? value : double.NaN);
        }
        catch (Exception exception) when (Probe<T>.IsOutOfDomain(exception))
        {
            return default;
        }
    }

    /// <summary>Compares the mean of some rows, and finds the one that is at fault.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="value">Their generated mean with the penalty, or NaN to have that evaluated.</param>
    public Objection Compare(scoped ReadOnlySpan<int> rows, double value)
    {
        if (typeof(T) == typeof(double))
            return Compare(MemoryMarshal.Cast<T, double>(_point), rows, value);

        int size = _point.Length;
        double[] room = ArrayPool<double>.Shared.Rent(size + (2 * _lower.Length));
        Span<double> wide = room.AsSpan(0, size), wideLower = room.AsSpan(size, _lower.Length);
        Span<double> wideUpper = room.AsSpan(size + _lower.Length, _lower.Length);
        TensorPrimitives.ConvertTruncating(_point, wide);
        TensorPrimitives.ConvertTruncating(_lower, wideLower);
        TensorPrimitives.ConvertTruncating(_upper, wideUpper);

        // The source works in double, so the comparison is sharper there.
        var objection = source is IObjective<double>
            ? new SourceAudit<double>(source, wide, wideLower, wideUpper) { Floor = Floor, Seed = Seed }.Compare(rows, double.NaN)
            : Compare(wide, rows, value);
        ArrayPool<double>.Shared.Return(room);
        return objection;
    }

    /// <summary>One row from each of equal stretches, with the first and the last, where a loop is most likely to be wrong.</summary>
    private void Draw(Span<int> rows, int total)
    {
        if (rows.Length == total)
        {
            for (int row = 0; row < total; row++)
                rows[row] = row;

            return;
        }

        var random = new RandomSource(Seed);
        Strata.Draw(ref random, total, rows);
        rows[0] = 0;
        rows[^1] = total - 1;
    }

    private Objection Compare(scoped ReadOnlySpan<double> wide, scoped ReadOnlySpan<int> rows, double value)
    {
        int slots = 2 * (rows.Length + 1);
        var sample = new SourceSample(source, wide, rows, rows.Length <= MostRows ? stackalloc double[slots] : new double[slots]);
        if (double.IsNaN(value))
            value = Generated(rows, 0, rows.Length);
        if (Agrees(sample, 0, rows.Length, value))
            return default;

        double[] moves = ArrayPool<double>.Shared.Rent(wide.Length);
        ChooseMoves(moves.AsSpan(0, wide.Length));
        var objection = Explain(sample, moves, value);
        ArrayPool<double>.Shared.Return(moves);
        return objection;
    }

    /// <summary>Tests whether randomness or rounding explains a difference, by the cheapest test first.</summary>
    private Objection Explain(scoped SourceSample sample, ReadOnlySpan<double> moves, double value)
    {
        // This comes first, since the randomness of a method would pass for its noise.
        if (sample.Repeat(moves, Agreement) is { IsRaised: true } unrepeatable)
            return unrepeatable;

        sample.MeasureSensitivity(moves);
        if (Agrees(sample, 0, sample.Rows.Length, value))
            return default;

        sample.MeasureNoise(moves);
        return Agrees(sample, 0, sample.Rows.Length, value) ? default : Locate(sample, value);
    }

    /// <summary>Halves the rows until one is left. If none differs alone, the fault is in how all of them are added.</summary>
    private Objection Locate(scoped SourceSample sample, double value)
    {
        var rows = sample.Rows;
        var whole = new Objection(Reason.UnlikeSource, Objection.Whole, value, sample.Value(0, rows.Length));
        if (source is not IFiniteSum<T>)
            return whole;

        double penalty = Generated(rows, 0, 0);
        if (double.IsFinite(penalty) && !Agrees(sample, 0, 0, penalty))
            return new Objection(Reason.UnlikeSource, Objection.Penalty, penalty, sample.Terms[^1]);

        int from = 0, to = rows.Length;
        while (to - from > 1)
        {
            int middle = from + ((to - from) / 2);
            bool isInFirst = Excess(sample, from, middle, Generated(rows, from, middle)) >= Excess(sample, middle, to, Generated(rows, middle, to));
            (from, to) = isInFirst ? (from, middle) : (middle, to);
        }

        double own = Generated(rows, from, to);
        return Agrees(sample, from, to, own) ? whole : new Objection(Reason.UnlikeSource, rows[from], own - penalty, sample.Terms[from]);
    }

    private bool Agrees(scoped SourceSample sample, int from, int to, double value) => Excess(sample, from, to, value) <= 0;

    /// <summary>By how much a range's generated mean differs beyond what is allowed.</summary>
    private double Excess(scoped SourceSample sample, int from, int to, double value)
    {
        double own = sample.Value(from, to);
        if (!double.IsFinite(value + own))
            return value.Equals(own) ? 0 : double.PositiveInfinity;

        double magnitude = sample.Magnitude(from, to);
        return Math.Abs(value - own) - (Agreement * magnitude) - Precision<T>.Noise(magnitude) - sample.Error(from, to) - Floor;
    }

    /// <summary>The generated mean of a range, with the penalty. The other rows stay at the weight 0, so that the same kernel runs.</summary>
    private double Generated(scoped ReadOnlySpan<int> rows, int from, int to)
    {
        Span<T> weights = rows.Length <= MostRows ? stackalloc T[rows.Length] : new T[rows.Length];
        weights.Clear();
        weights[from..to].Fill((1.0 / Math.Max(1, to - from)).To<T>());
        T[] room = ArrayPool<T>.Shared.Rent(_point.Length);
        var gradient = room.AsSpan(0, _point.Length);
        T value = source is IFiniteSum<T> sum
            ? sum.Evaluate(_point, new Batch<T>(rows, weights), gradient)
            : ((IObjective<T>)source).Evaluate(_point, gradient);
        ArrayPool<T>.Shared.Return(room);
        return value.ToDouble();
    }

    private void ChooseMoves(Span<double> moves)
    {
        var random = new RandomSource(Seed);
        for (int j = 0; j < moves.Length; j++)
        {
            double at = _point[j].ToDouble(), room = LeastRoom * Math.Max(1, Math.Abs(at));
            bool canFall = _lower.IsEmpty || at - room >= _lower[j].ToDouble();
            bool canRise = _upper.IsEmpty || at + room <= _upper[j].ToDouble();
            moves[j] = Probe<T>.RandomFactor(ref random, canFall, canRise);
        }
    }
}
