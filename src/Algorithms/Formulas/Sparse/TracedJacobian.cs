using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>A sparse Jacobian of a generated model, with the plans that fill it. Its pattern only ever grows.</summary>
internal sealed class TracedJacobian : SparseRows
{
    /// <summary>A row with up to this many residuals is one measurement. They share their columns, so that solvers find dense blocks.</summary>
    private const int MostTogether = 16;

    private readonly JacobianPart?[] _parts;
    private readonly TraceBudget _budget = new();

    private TracedJacobian(int dimension, int[] starts, int[] columns, JacobianPart?[] parts)
        : base(starts, columns, dimension) => _parts = parts;

    /// <summary>Writes the outputs, and gives their Jacobian as <see cref="ISparseResiduals{T}.LinearizeSparsely"/> does.</summary>
    /// <param name="sweep">The traces.</param>
    /// <param name="rows">The kernel that settles ties and scales for a loss, or <see cref="NoPenalty"/> for constraints.</param>
    /// <param name="point">The variables.</param>
    /// <param name="values">Receives the outputs.</param>
    /// <param name="earlier">The matrix of the last call.</param>
    public static TracedJacobian? Find<TFirst, TSecond, TRows>(
        TraceSweep<TFirst, TSecond> sweep, TRows rows, ReadOnlySpan<double> point, Span<double> values, SparseRows? earlier)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
        where TRows : struct, IRowKernel
    {
        var matrix = earlier is TracedJacobian known && known.Suits(sweep)
            ? known
            : new TracedJacobian(sweep.Dimension, new int[sweep.Outputs + 1], [], new JacobianPart?[sweep.Chunks]);
        while (true)
        {
            matrix._budget.Start(sweep.Limit);
            sweep.For(new Filling<TFirst, TSecond, TRows>(sweep, rows, point, values, matrix));
            if (matrix._budget.IsSpent)
                return null;

            long entries = 0;
            foreach (var part in matrix._parts)
                entries += part!.Plan.Entries;

            if (entries > sweep.MostEntries)
                return null;
            if (entries == matrix.ColumnIndices.Length)
                return matrix;

            matrix = matrix.Grown((int)entries);
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private bool Suits<TFirst, TSecond>(TraceSweep<TFirst, TSecond> sweep)
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
    {
        bool suits = Columns == sweep.Dimension && Rows == sweep.Outputs && _parts.Length == sweep.Chunks;
        for (int chunk = 0; suits && chunk < _parts.Length; chunk++)
            suits = _parts[chunk]?.Rows == sweep.Boundary(chunk + 1) - sweep.Boundary(chunk);

        return suits;
    }

    /// <summary>A matrix with the pattern that the parts have now.</summary>
    private TracedJacobian Grown(int entries)
    {
        int[] starts = new int[Rows + 1], columns = GC.AllocateUninitializedArray<int>(entries);
        int row = 0;
        foreach (var part in _parts)
        {
            part!.WritePattern(starts.AsSpan(row), columns);
            row += part.Rows;
        }

        return new TracedJacobian(Columns, starts, columns, _parts);
    }

    /// <summary>Records each chunk, plans it again if its links have changed, and writes its values if the matrix has room for them.</summary>
    private readonly ref struct Filling<TFirst, TSecond, TRows>(
        TraceSweep<TFirst, TSecond> sweep, TRows rows, ReadOnlySpan<double> point, Span<double> values, TracedJacobian matrix) : IChunkedWork
        where TFirst : struct, IRowKernel
        where TSecond : struct, IRowKernel
        where TRows : struct, IRowKernel
    {
        private readonly TraceSweep<TFirst, TSecond> _sweep = sweep;
        private readonly ReadOnlySpan<double> _point = point;
        private readonly Span<double> _values = values;

        [MethodImpl(Compile.OutOfLine)]
        public void Run(int chunk)
        {
            if (matrix._budget.IsSpent)
                return;

            using var work = FormulaWork.Rent();
            int first = _sweep.Boundary(chunk), end = _sweep.Boundary(chunk + 1), width = _sweep.ShapeOf(chunk).Width;
            bool isMeasurement = typeof(TRows) != typeof(NoPenalty) && width <= MostTogether;
            var doubts = work.Take<bool>(SweepBlock.Doubts, isMeasurement ? (end - first) / width : 0);
            doubts.Clear();
            var trace = _sweep.Record(chunk, work, _values[first..end], doubts);
            var part = matrix._parts[chunk];
            int together = isMeasurement ? width : 1;
            if (part?.Plan.Serves(trace.Links) != true)
                part = trace.Links.IsEmpty ? null : JacobianPart.Of(trace, together, part?.Together == together ? part : null, _sweep.Limit);

            matrix._budget.Spend(part?.Plan);
            matrix._parts[chunk] = part ?? matrix._parts[chunk];
            var entries = matrix.Values[matrix.RowStarts[first]..matrix.RowStarts[end]];
            if (part?.Plan.Entries != entries.Length)
                return;

            bool isFinite = part.Plan.Run(part.Plan.Numbers(work), entries);
            var found = new SparseResidualRows<TRows>(rows, _point, first, _values[first..end], matrix);
            if (!isFinite || doubts.Contains(true))
                found.Settle(doubts);

            found.ScaleForLoss();
        }
    }
}
