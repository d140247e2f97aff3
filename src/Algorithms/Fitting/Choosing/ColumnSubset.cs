namespace Composable;

/// <summary>A problem on some of its columns, with the other weights at 0, and the way between the two problems' points.</summary>
internal sealed class ColumnSubset<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>With more entries than this for each variable, the solver's vectors cost too little to look for empty columns.</summary>
    private const int MostEntriesPerVariable = 8;

    /// <summary>The copy of the data pays only if at most this share of the columns is left.</summary>
    private const double MostUsedShare = 0.75;

    /// <summary>The variable of the whole problem that each of this one's is.</summary>
    private readonly int[] _variables;
    private readonly int _dimension;

    /// <summary>Copies these columns, which are in rising order.</summary>
    public ColumnSubset(LinearProblem<T> whole, int[] columns)
    {
        var shape = whole.Shape;
        int[] block = shape.HasIntercept ? [.. columns, shape.Columns] : columns;
        _variables = [.. Enumerable.Range(0, shape.Outputs).SelectMany(output => block.Select(column => (output * shape.Width) + column))];
        _dimension = whole.Dimension;
        Problem = whole.WithColumns(columns);
    }

    public LinearProblem<T> Problem { get; }

    /// <summary>Null if few columns are empty, the rows are not in memory, or a bound keeps some weight from 0.</summary>
    public static ColumnSubset<T>? WithoutEmptyColumns(LinearProblem<T> problem, SolverOptions options)
    {
        if (problem.Data is not Dataset<T> { Features: { IsSparse: true } matrix }
            || matrix.Entries > (long)MostEntriesPerVariable * problem.Dimension
            || options.Bounds?.AllowZeros(problem.Dimension) == false)
        {
            return null;
        }

        int[] columns = matrix.UsedColumns();
        return columns.Length > 0 && columns.Length <= MostUsedShare * matrix.Columns ? new(problem, columns) : null;
    }

    public T[] Narrow(ReadOnlySpan<T> point)
    {
        T[] narrow = new T[point.IsEmpty ? 0 : _variables.Length];
        for (int j = 0; j < narrow.Length; j++)
            narrow[j] = point[_variables[j]];

        return narrow;
    }

    /// <summary>Options for the narrow problem, whose callbacks still see points of the whole one.</summary>
    public SolverOptions Narrow(SolverOptions options) => options with
    {
        Bounds = options.Bounds?.Select(_variables),
        Checkpoint = options.Checkpoint is { } checkpoint ? point => checkpoint(Widen<double>(point)) : null,
        PointObserver = options.PointObserver is { } observer ? (progress, point) => observer(progress, Widen(point)) : null,
    };

    public SolverResult<T> Widen(SolverResult<T> result) => result with { Point = Widen<T>(result.Point) };

    private TItem[] Widen<TItem>(ReadOnlySpan<TItem> point)
    {
        var whole = new TItem[_dimension];
        for (int j = 0; j < point.Length; j++)
            whole[_variables[j]] = point[j];

        return whole;
    }
}
