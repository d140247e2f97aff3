using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>The lower triangle of a sparse Hessian of a generated model, with the plans that fill it. Its pattern only ever grows.</summary>
internal sealed class TracedHessian : SparseRows
{
    /// <summary>The evenly spread chunks that stand for all, and the fewest chunks for which such a sample saves much.</summary>
    private const int SampledChunks = 16, LeastSampledChunks = 128;

    private readonly HessianPart?[] _parts;
    private readonly TraceBudget _budget = new();

    private TracedHessian(int[] starts, int[] columns, HessianPart?[] parts)
        : base(starts, columns, starts.Length - 1) => _parts = parts;

    /// <summary>Gives the Hessian of the outputs' weighted sum, as <see cref="ISparseHessian{T}.SparseHessian"/> does.</summary>
    /// <param name="sweep">The traces.</param>
    /// <param name="weights">The weight of each output. If it is empty, each kernel's rows are averaged.</param>
    /// <param name="earlier">The matrix of the last call.</param>
    public static TracedHessian? Find<TFirst, TSecond>(TraceSweep<TFirst, TSecond> sweep, ReadOnlySpan<double> weights, SparseRows? earlier)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        var matrix = earlier is TracedHessian known && known.Rows == sweep.Dimension && known._parts.Length == sweep.Chunks
            ? known
            : new TracedHessian(new int[sweep.Dimension + 1], [], new HessianPart?[sweep.Chunks]);
        if (matrix != earlier && LooksTooDense(sweep))
            return null;

        matrix._budget.Start(sweep.Limit);
        sweep.For(new Filling<TFirst, TSecond>(sweep, weights, matrix));
        if (matrix._budget.IsSpent)
            return null;

        if (matrix.ColumnIndices.IsEmpty || !matrix.FindsEntries())
            matrix = matrix.Grown();
        if (matrix.ColumnIndices.Length > sweep.MostEntries)
            return null;

        matrix.FindsEntries();
        matrix.AddTerms();
        return matrix;
    }

    /// <summary>Spending the whole budget can take seconds and gigabytes. So a large model is refused if all of a few chunks overspend.</summary>
    private static bool LooksTooDense<TFirst, TSecond>(TraceSweep<TFirst, TSecond> sweep)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        if (sweep.Chunks < LeastSampledChunks)
            return false;

        for (int sample = 0; sample < SampledChunks; sample++)
        {
            using var work = FormulaWork.Rent();
            var trace = sweep.Record(Parallelism.Boundary(sweep.Chunks, sample, SampledChunks), work, [], []);
            if (!trace.Links.IsEmpty && HessianPart.Of(trace, sweep.Limit)?.Plan.Work <= sweep.Limit / sweep.Chunks)
                return false;
        }

        return true;
    }

    /// <summary>Looks up the entries of the parts that are new to this matrix, and tells whether it has them all.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool FindsEntries()
    {
        foreach (var part in _parts)
        {
            if (part!.Home == this)
                continue;

            part.Home = null;
            for (int term = 0; term < part.Cells.Length; term++)
            {
                int row = (int)(part.Cells[term] >> 32);
                int found = ColumnIndices[RowStarts[row]..RowStarts[row + 1]].BinarySearch((int)part.Cells[term]);
                if (found < 0)
                    return false;

                part.Entries[term] = RowStarts[row] + found;
            }

            part.Home = this;
        }

        return true;
    }

    /// <summary>The parts are added in order, so the bits do not depend on the threads.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void AddTerms()
    {
        var values = Values;
        values.Clear();
        foreach (var part in _parts)
        {
            var (entries, terms) = (part!.Entries, part.Terms);
            for (int term = 0; term < terms.Length; term++)
                values[entries[term]] += terms[term];
        }
    }

    /// <summary>A matrix with this one's entries, those of the parts, and the diagonal. They are sorted into rows by counting.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private TracedHessian Grown()
    {
        int[] ends = new int[Rows + 1];
        foreach (var part in _parts)
        {
            foreach (long cell in part!.Cells)
                ends[(int)(cell >> 32) + 1]++;
        }

        for (int row = 0; row < Rows; row++)
            ends[row + 1] += ends[row] + RowStarts[row + 1] - RowStarts[row] + 1;

        // Each row's start moves up to its end as the row is filled.
        int[] listed = GC.AllocateUninitializedArray<int>(ends[Rows]);
        for (int row = 0; row < Rows; row++)
        {
            listed[ends[row]++] = row;
            foreach (int column in ColumnIndices[RowStarts[row]..RowStarts[row + 1]])
                listed[ends[row]++] = column;
        }

        foreach (var part in _parts)
        {
            foreach (long cell in part!.Cells)
                listed[ends[(int)(cell >> 32)]++] = (int)cell;
        }

        return Distinct(ends, listed);
    }

    [MethodImpl(Compile.OutOfLine)]
    private TracedHessian Distinct(int[] ends, int[] listed)
    {
        int[] starts = new int[Rows + 1], lastRows = new int[Rows];
        lastRows.AsSpan().Fill(-1);
        int count = 0;
        for (int row = 0; row < Rows; row++)
        {
            for (int k = row == 0 ? 0 : ends[row - 1]; k < ends[row]; k++)
            {
                int column = listed[k];
                if (lastRows[column] != row)
                    listed[count++] = column;

                lastRows[column] = row;
            }

            listed.AsSpan(starts[row]..count).Sort();
            starts[row + 1] = count;
        }

        return new TracedHessian(starts, listed[..count], _parts);
    }

    /// <summary>Records each chunk, plans it again if its links have changed, and finds its terms.</summary>
    private readonly ref struct Filling<TFirst, TSecond>(TraceSweep<TFirst, TSecond> sweep, ReadOnlySpan<double> weights, TracedHessian matrix)
        : IChunkedWork
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        private readonly TraceSweep<TFirst, TSecond> _sweep = sweep;
        private readonly ReadOnlySpan<double> _weights = weights;

        [MethodImpl(Compile.OutOfLine)]
        public void Run(int chunk)
        {
            if (matrix._budget.IsSpent)
                return;

            using var work = FormulaWork.Rent();
            var trace = _sweep.Record(chunk, work, [], []);
            var part = matrix._parts[chunk];
            if (part?.Plan.Serves(trace.Links) != true)
                part = trace.Links.IsEmpty ? null : HessianPart.Of(trace, _sweep.Limit);

            matrix._parts[chunk] = part;
            matrix._budget.Spend(part?.Plan);
            if (part is null)
                return;

            var numbers = part.Plan.Numbers(work);
            var own = numbers.Slice(Trace.FirstOutput, trace.Outputs);
            if (_weights.IsEmpty)
                own.Fill(1.0 / _sweep.ShapeOf(chunk).Rows);
            else
                _weights.Slice(_sweep.Boundary(chunk), own.Length).CopyTo(own);

            part.Plan.Run(numbers, part.Terms);
        }
    }
}
