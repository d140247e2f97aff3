using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// A sum over shards. Each operation runs on this process's shards, on the rows of the batch that they have, and ends in one reduction
/// over the processes. Margins never leave their process.
/// </summary>
internal sealed class ShardedSum<T>(IShards<T> shards, Func<Dataset<T>, LocalSum<T>> make) : LossSum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Scratch<T> _scratch = new();
    private readonly ScratchPool<T> _pool = new();
    private (int First, LocalSum<T> Sum)[]? _resident;

    public override double MostCurvature => shards.Gather([.. Parts.Select(static part => part.Sum.MostCurvature)]).Max();

    private IEnumerable<(int First, LocalSum<T> Sum)> Parts => shards.IsResident ? _resident ??= [.. Make()] : Make();

    private (int First, LocalSum<T> Sum) Resident
    {
        get
        {
            RequireResident();
            _resident ??= [.. Make()];
            return _resident[0];
        }
    }

    public override double AddGradient(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> sums)
    {
        var own = Zeros(sums.Length);
        double value = 0;
        foreach (var part in Parts)
        {
            if (Narrow(batch, part, out var rows))
                value += part.Sum.AddGradient(point, rows, margins, own);
        }

        return ReduceOnto(own, sums, value);
    }

    public override void AddHessianProducts(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        var own = Zeros(products.Length);
        foreach (var part in Parts)
        {
            if (Narrow(batch, part, out var rows))
                part.Sum.AddHessianProducts(point, rows, directions, own);
        }

        ReduceOnto(own, products, 0);
    }

    public override void Diagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> squares, Span<T> sums, Span<double> totals)
    {
        int size = squares.Length;
        var all = _scratch.Wide((2L * size) + totals.Length);
        all.Clear();
        foreach (var part in Parts)
        {
            if (!Narrow(batch, part, out var rows))
                continue;

            part.Sum.Diagonal(point, rows, squares, sums, totals);
            for (int j = 0; j < size; j++)
            {
                all[j] += squares[j].ToDouble();
                all[size + j] += sums[j].ToDouble();
            }

            Vectors.AddScaled<double>(all[(2 * size)..], 1, totals);
        }

        shards.Sum(all);
        TensorPrimitives.ConvertTruncating<double, T>(all[..size], squares);
        TensorPrimitives.ConvertTruncating<double, T>(all.Slice(size, size), sums);
        all[(2 * size)..].CopyTo(totals);
    }

    /// <summary>Only the upper triangle is sent, with the count of rows after it.</summary>
    public override double Sketch(
        ReadOnlySpan<T> point, Batch<T> batch, int rows, bool isPenalised, RandomSource random, Span<double> hessian)
    {
        int size = (int)Math.Sqrt(hessian.Length);
        var packed = _scratch.Wide((size * (size + 1L) / 2) + 1);
        packed.Clear();
        foreach (var part in Parts)
        {
            if (!Narrow(batch, part, out var own))
                continue;

            int share = (int)Math.Max(Math.Min(rows, size), (long)rows * part.Sum.Terms.Matrix.Rows / shards.Rows);
            var ownRandom = new RandomSource((long)random.NextBits() + part.First);
            packed[^1] += part.Sum.Sketch(point, own, share, isPenalised, ownRandom, hessian);
            for (int i = 0; i < size; i++)
                Vectors.AddScaled<double>(PackedLine(packed, i, size), 1, hessian.Slice(i * (size + 1), size - i));
        }

        shards.Sum(packed);
        for (int i = 0; i < size; i++)
            PackedLine(packed, i, size).CopyTo(hessian[(i * (size + 1))..]);

        return packed[^1];
    }

    public override int MarginCount(Batch<T> batch) => Narrow(batch, Resident, out var rows) ? Resident.Sum.MarginCount(rows) : 0;

    public override void Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins)
    {
        if (Narrow(batch, Resident, out var rows))
            Resident.Sum.Margins(vector, rows, margins);
    }

    public override (double Value, double Slope) LossAlong(Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length)
    {
        var (value, slope) = Narrow(batch, Resident, out var rows) ? Resident.Sum.LossAlong(rows, margins, changes, length) : default;
        Span<double> both = [value, slope];
        shards.Sum(both);
        return (both[0], both[1]);
    }

    public override void RowWeights(bool timesSquaredNorm, Span<T> weights)
    {
        var own = Zeros(weights.Length);
        Resident.Sum.RowWeights(timesSquaredNorm, own.Slice(Resident.First, Resident.Sum.Terms.Matrix.Rows));
        weights.Clear();
        ReduceOnto(own, weights, 0);
    }

    public override void AddSupport(ReadOnlySpan<int> rows, Span<T> marks) =>
        throw new NotSupportedException(
            "A partitioned metric calls the objective from several threads, so it needs all rows in this process's memory.");

    public override double Run(IRowPass<T> pass, Span<T> sums)
    {
        var own = Zeros(sums.Length);
        double total = 0;
        foreach (var part in Parts)
            total += part.Sum.Run(pass, own);
        return ReduceOnto(own, sums, total);
    }

    public override void Collect(IRowCollector<T> collector, Span<double> sums)
    {
        foreach (var part in Parts)
            collector.Add(part.Sum.Terms, part.First, sums);
        shards.Sum(sums);
    }

    /// <summary>A line of an upper triangle whose lines lie end to end, each from its diagonal entry on.</summary>
    private static Span<double> PackedLine(Span<double> packed, int line, int size) =>
        packed.Slice((line * size) - (line * (line - 1) / 2), size - line);

    private void RequireResident()
    {
        if (!shards.IsResident)
        {
            throw new NotSupportedException(
                "This solver needs single rows, and a streamed file is only read whole. Use auto, lbfgs or bfgs.");
        }
    }

    private IEnumerable<(int First, LocalSum<T> Sum)> Make() => shards.Visit().Select(shard =>
    {
        var sum = make(shard.Rows);
        sum.Pool = _pool;
        return (shard.FirstRow, sum);
    });

    /// <summary>The rows of a batch that a part has, in its own numbering. Returns false if it has none.</summary>
    private bool Narrow(Batch<T> batch, (int First, LocalSum<T> Sum) part, out Batch<T> own)
    {
        own = default;
        int length = part.Sum.Terms.Matrix.Rows, count = 0;
        if (batch.IsWhole)
            return length > 0;

        RequireResident();
        var rows = _scratch.Rows(batch.Rows.Length);
        var weights = _scratch.PerRow(batch.Rows.Length);
        for (int k = 0; k < batch.Rows.Length; k++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)batch.Rows[k], (uint)shards.Rows, nameof(batch));
            if ((uint)(batch.Rows[k] - part.First) < (uint)length)
            {
                rows[count] = batch.Rows[k] - part.First;
                weights[count] = batch.Weights[k];
                count++;
            }
        }

        own = count > 0 ? new Batch<T>(rows[..count], weights[..count]) : default;
        return count > 0;
    }

    private Span<T> Zeros(int length)
    {
        var zeros = _scratch.Vectors(length);
        zeros.Clear();
        return zeros;
    }

    /// <summary>Adds the sum of all processes' vectors to the target, and returns the sum of their totals.</summary>
    private double ReduceOnto(Span<T> own, Span<T> target, double total)
    {
        var all = _scratch.Wide(own.Length + 1L);
        TensorPrimitives.ConvertTruncating<T, double>(own, all);
        all[^1] = total;
        shards.Sum(all);
        TensorPrimitives.ConvertTruncating<double, T>(all[..^1], own);
        Vectors.AddScaled<T>(target, 1, own);
        return all[^1];
    }
}
