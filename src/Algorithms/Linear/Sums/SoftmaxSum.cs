namespace Composable;

/// <summary>
/// The multinomial loss. The targets are the classes' numbers from 0, and the terms' own loss is
/// the squared one, whose curvature is constant.
/// </summary>
internal sealed class SoftmaxSum<T>(RowTerms<T> terms, int classes) : LocalSum<T>(terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int Outputs => classes;

    /// <summary>No eigenvalue of diag(p) − ppᵀ is above ½.</summary>
    public override double MostCurvature => 0.5;

    public override double AddGradient(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> sums)
    {
        using var lease = Pool.Rent();
        var layout = LayoutFor(batch);
        var blocks = new PackedBlocks<T>(layout, margins.IsEmpty ? point : [], sums, lease.Scratch);
        var work = new SoftmaxGradientWork<T>(new(Terms, layout, blocks.Vectors, batch.Weights, margins));
        double loss = lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), work, blocks.Sums, weight: classes);
        blocks.Unpack();
        return loss;
    }

    public override void AddHessianProducts(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        var layout = LayoutFor(batch);
        if (!layout.IsInterleaved)
        {
            Run(batch, new SoftmaxHessianWork<T>(Source(point, batch), directions), products);
            return;
        }

        // Interleaved classes fill the lanes already, so the directions go one at a time.
        using var lease = Pool.Rent();
        var packedPoint = lease.Scratch.PerRow(layout.Length);
        layout.Pack(point, packedPoint);
        for (int start = 0; start < directions.Length; start += point.Length)
        {
            var blocks = new PackedBlocks<T>(layout, directions.Slice(start, point.Length), products.Slice(start, point.Length), lease.Scratch);
            var work = new SoftmaxHessianWork<T>(new(Terms, layout, packedPoint, batch.Weights, []), blocks.Vectors);
            lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), work, blocks.Sums, weight: classes);
            blocks.Unpack();
        }
    }

    public override void Diagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> squares, Span<T> sums, Span<double> totals)
    {
        using var lease = Pool.Rent();
        var pointLayout = LayoutFor(batch);
        var packedPoint = point;
        if (pointLayout.IsInterleaved && !point.IsEmpty)
        {
            var room = lease.Scratch.PerRow(pointLayout.Length);
            pointLayout.Pack(point, room);
            packedPoint = room;
        }

        // At zero all classes are equally likely, so the first stands for all.
        var layout = point.IsEmpty ? new BlockLayout(1, Terms.Width, Lanes: 0) : pointLayout;
        int squaresAt = Terms.Matrix.IsBinary ? 0 : layout.Length;
        var all = lease.Scratch.Vectors((long)squaresAt + layout.Length + layout.Count);
        all.Clear();
        var work = new SoftmaxDiagonalWork<T>(new(Terms, pointLayout, packedPoint, batch.Weights, []), layout);
        lease.Scratch.Sweep.Run(Terms.Matrix, RowsOf(batch), work, all, weight: layout.Count);
        WriteClasses(layout, all[..layout.Length], sums);
        WriteClasses(layout, all.Slice(squaresAt, layout.Length), squares);
        for (int k = 0; k < classes; k++)
        {
            T total = all[^layout.Count..][k % layout.Count];
            totals[k] = total.ToDouble();
            if (!Terms.HasIntercept)
                continue;

            int intercept = ((k + 1) * Terms.Width) - 1;
            sums[intercept] = total;
            squares[intercept] = total;
        }
    }

    /// <summary>
    /// The Hessian is a sum over pairs of classes of (eₖ − eₗ)(eₖ − eₗ)ᵀ ⊗ Σ pₖpₗ·xxᵀ. Each pair's sum is positive semidefinite and lies
    /// on the few rows that confuse the two, so each gets a sketch of its own.
    /// </summary>
    public override double Sketch(
        ReadOnlySpan<T> point, Batch<T> batch, int rows, bool isPenalised, RandomSource random, Span<double> hessian)
    {
        using var lease = Pool.Rent();
        var all = RowsOf(batch);
        int count = all.Count, width = Terms.Width, size = classes * width;
        var perRow = lease.Scratch.PerRow((classes + 1L) * count);
        Span<T> weights = perRow[^count..];
        var probabilities = new SoftmaxProbabilityWork<T>(Source(point, batch), perRow[..^count]);
        lease.Scratch.Sweep.Run(Terms.Matrix, all, probabilities, [], weight: classes);
        var gram = lease.Scratch.Wide((long)width * width);
        var plain = Terms.Weights is null ? Terms : Terms with { Weights = null };
        double visited = count;
        hessian.Clear();
        for (int k = 0; k < classes; k++)
        {
            for (int l = k + 1; l < classes; l++)
            {
                // The terms' squared loss has a curvature of 2, so the weights are half of pₖpₗ.
                Vectors.Multiply<T>(perRow.Slice(k * count, count), perRow.Slice(l * count, count), 0.5, weights);
                double total = 2 * System.Numerics.Tensors.TensorPrimitives.Sum<T>(weights).ToDouble();
                var plan = (Rows: Math.Max(Math.Min(rows, 2 * width), rows / classes), isPenalised, total);
                visited += (double)GramSketch.Write(plain, [], all, weights, plan, ref random, lease.Scratch, gram) / classes;
                for (int i = 0; i < width; i++)
                {
                    var line = gram.Slice(i * (width + 1), width - i);
                    Vectors.AddScaled<double>(hessian.Slice(((k * width) + i) * (size + 1), line.Length), 1, line);
                    Vectors.AddScaled<double>(hessian.Slice(((l * width) + i) * (size + 1), line.Length), 1, line);
                    for (int j = i; j < width; j++)
                    {
                        hessian[(((k * width) + i) * size) + (l * width) + j] = -line[j - i];
                        hessian[(((k * width) + j) * size) + (l * width) + i] = -line[j - i];
                    }
                }
            }
        }

        return visited;
    }

    /// <summary>Writes the upper triangle of Σ pₖ(1 − pₖ)·xxᵀ for each class, and returns how many rows it visited.</summary>
    public double SketchClasses(ReadOnlySpan<T> point, int rows, bool isPenalised, ref RandomSource random, Span<double> blocks)
    {
        using var lease = Pool.Rent();
        var all = RowsOf(default);
        int count = all.Count, size = Terms.Width * Terms.Width;
        var perRow = lease.Scratch.PerRow((classes + 2L) * count);
        Span<T> weights = perRow.Slice(classes * count, count), totals = perRow[^count..];
        var probabilities = new SoftmaxProbabilityWork<T>(Source(point, default), perRow[..(classes * count)]);
        lease.Scratch.Sweep.Run(Terms.Matrix, all, probabilities, [], weight: classes);
        totals.Clear();
        for (int k = 0; k < classes; k++)
            Vectors.AddScaled<T>(totals, 1, perRow.Slice(k * count, count));

        var plain = Terms.Weights is null ? Terms : Terms with { Weights = null };
        double visited = count;
        for (int k = 0; k < classes; k++)
        {
            var block = blocks.Slice(k * size, size);
            if (point.IsEmpty && k > 0)
            {
                // At zero all classes are equally likely.
                blocks[..size].CopyTo(block);
                continue;
            }

            // As for a pair of classes, the weights are half of the curvatures.
            Vectors.Subtract<T>(totals, perRow.Slice(k * count, count), weights);
            Vectors.Multiply<T>(weights, perRow.Slice(k * count, count), 0.5, weights);
            double total = 2 * System.Numerics.Tensors.TensorPrimitives.Sum<T>(weights).ToDouble();
            visited += (double)GramSketch.Write(plain, [], all, weights, (rows, isPenalised, total), ref random, lease.Scratch, block) / classes;
        }

        return visited;
    }

    public override (double Value, double Slope) LossAlong(Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length)
    {
        Span<T> slope = [T.Zero];
        double value = Run(batch, new SoftmaxLineWork<T>(Source([], batch, margins), changes, length), slope, readsMatrix: false);
        return (value, slope[0].ToDouble());
    }

    /// <summary>Writes a block as one class after another. A block of one vector is repeated.</summary>
    private void WriteClasses(BlockLayout layout, ReadOnlySpan<T> block, Span<T> destination)
    {
        if (layout.IsInterleaved)
        {
            layout.Unpack(block, destination);
            return;
        }

        for (int start = 0; start < classes * layout.Width; start += block.Length)
            block.CopyTo(destination[start..]);
    }

    private SoftmaxSource<T> Source(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins = default) =>
        new(Terms, new BlockLayout(classes, Terms.Width, Lanes: 0), point, batch.Weights, margins);
}
