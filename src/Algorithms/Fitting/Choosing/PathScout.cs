using System.Diagnostics;

namespace Composable;

/// <summary>
/// Runs ahead along a path of L1 penalties on a copy of the likeliest columns, and then finds the whole gradient at all its
/// points in one sweep. The points are only starts: the whole problem's own fit judges each, and mends it if a column was missed.
/// On 100 penalties for 400 × 20,000 dense data, this saves 38% of the passes and 16% of the time.
/// </summary>
internal sealed class PathScout<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A run of fewer fits does not repay the copy, and the gradients of more would crowd the cache.</summary>
    private const int LeastFits = 3, MostFits = 12;

    /// <summary>A run ends before the penalty has fallen to this share. Further on, too many of the columns in use are new ones.</summary>
    private const double LeastPenaltyShare = 0.5;

    /// <summary>The copy has this many columns for each that is in use, and so many more.</summary>
    private const int ColumnsPerUsed = 3, SpareColumns = 500;

    /// <summary>A copy of more than this share of the columns saves too little.</summary>
    private const double MostCopiedShare = 0.25;

    private readonly LinearProblem<T> _problem;
    private readonly int? _threads;
    private readonly List<(SolverResult<T> Result, double Loss)> _fits = [];
    private T[] _gradients = [];
    private int _next;

    private PathScout(LinearProblem<T> problem, int? threads)
    {
        _problem = problem;
        _threads = threads;
    }

    /// <summary>
    /// Null for sparse data, whose likeliest columns hold most of the entries; if a bound keeps some weight from 0; and if
    /// each fit has a budget, which work done for several at once could not keep to.
    /// </summary>
    public static PathScout<T>? For(LinearProblem<T> problem, SolverOptions options) =>
        problem is { HasSingleRows: true, Data: Dataset<T> { Features.IsSparse: false } }
        && options is { MaxPasses: null, MaxIterations: null, MaxTime: null }
        && options.Bounds?.AllowZeros(problem.Dimension) != false
            ? new(problem, options.Threads)
            : null;

    /// <summary>A fit for the first of the remaining penalties, which becomes the walk's last evaluation, or null if none would pay.</summary>
    public SolverResult<T>? Next(PathWalk<T> walk, ReadOnlySpan<double> penalties)
    {
        if (walk.Last is not { } last)
            return null;

        if (_next == _fits.Count)
        {
            int count = CountNear(penalties), size = CountColumns(last);
            if (count < LeastFits || size > MostCopiedShare * _problem.Shape.Columns)
                return null;

            RunAhead(walk, penalties[..count], Likeliest(last, size));
        }

        var (result, loss) = _fits[_next];
        last.Set(result.Point, loss, _gradients.AsSpan(_next * _problem.Dimension, _problem.Dimension));
        _next++;
        return result;
    }

    private static int CountNear(ReadOnlySpan<double> penalties)
    {
        int count = 0;
        while (count < Math.Min(penalties.Length, MostFits) && penalties[count] > LeastPenaltyShare * penalties[0])
            count++;

        return count;
    }

    private static int CountColumns(LastEvaluation<T> last)
    {
        int used = 0;
        foreach (T weight in last.Point)
            used += weight == T.Zero ? 0 : 1;

        return (ColumnsPerUsed * used) + SpareColumns;
    }

    /// <summary>The columns in use, and the steepest of the others.</summary>
    private int[] Likeliest(LastEvaluation<T> last, int size)
    {
        var steepest = new PriorityQueue<int, double>(size);
        for (int j = 0; j < _problem.Shape.Columns; j++)
        {
            double steepness = last.Point[j] == T.Zero ? Math.Abs(last.Gradient[j].ToDouble()) : double.PositiveInfinity;
            if (steepest.Count < size)
                steepest.Enqueue(j, steepness);
            else
                steepest.EnqueueDequeue(j, steepness);
        }

        return [.. steepest.UnorderedItems.Select(static item => item.Element).Order()];
    }

    private void RunAhead(PathWalk<T> whole, ReadOnlySpan<double> penalties, int[] columns)
    {
        using var threads = new ThreadLimit(_threads);
        long began = Stopwatch.GetTimestamp();
        var subset = new ColumnSubset<T>(_problem, columns);
        var walk = whole.Narrow(subset);
        int rows = _problem.Rows;
        T[] slopes = new T[penalties.Length * rows], unused = new T[subset.Problem.Dimension];
        _fits.Clear();
        _next = 0;
        foreach (double l1 in penalties)
        {
            var result = walk.Fit(subset.Problem.With(Penalty.L1, l1));
            double loss = subset.Problem.SingleRows.AddGradientKeepingSlopes(result.Point, slopes.AsSpan(_fits.Count * rows, rows), unused);
            _fits.Add((subset.Widen(result), loss));
        }

        TakeGradients(slopes);

        // Each fit counts its share of the run's time, and its passes as passes over all the columns.
        var elapsed = Stopwatch.GetElapsedTime(began) / _fits.Count;
        double share = (double)columns.Length / _problem.Shape.Columns;
        for (int k = 0; k < _fits.Count; k++)
        {
            var (result, loss) = _fits[k];
            _fits[k] = (result with { Passes = share * (result.Passes + 1), Elapsed = elapsed }, loss);
        }
    }

    private void TakeGradients(ReadOnlySpan<T> slopes)
    {
        int length = _fits.Count * _problem.Dimension;
        if (_gradients.Length < length)
            _gradients = new T[length];

        var gradients = _gradients.AsSpan(0, length);
        gradients.Clear();
        _problem.SingleRows.AddGradientsOfSlopes(slopes, gradients);
    }
}
