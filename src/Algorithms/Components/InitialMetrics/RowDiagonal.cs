using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Units from the diagonal of an <see cref="IRowDiagonal{T}"/>, in which each variable has the curvature 1.</summary>
internal readonly struct RowDiagonal<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The fewest epochs between two diagonals, which then take at most a third of the time.</summary>
    public const int LeastWait = 2 * Passes;

    /// <summary>A diagonal takes about as long as this many gradients: from 4 for a row of two variables, to 20.</summary>
    private const int Passes = 10;

    /// <summary>
    /// A variable that has overshot to where its terms are flat but still slope would take an endless step back. So its unit grows
    /// only until its step is this many times its move since the last diagonal.
    /// </summary>
    private const double MostReach = 10;

    private readonly IRowDiagonal<T>? _source;
    private readonly Buffer<double> _diagonal;
    private readonly Buffer<double> _counts;

    // The point of the last measurement, or NaN before the first.
    private readonly Buffer<T> _last;

    private RowDiagonal(ref SolverState<T> state, IRowDiagonal<T> source)
    {
        _source = source;
        _diagonal = state.Reserve<double>(state.Dimension);
        _counts = state.Reserve<double>(state.Dimension);
        _last = state.Reserve<T>(state.Dimension);
        _last.Span.Fill(T.NaN);
    }

    public bool Exists => _source is not null;

    /// <summary>How many rows used each variable in the last measurement.</summary>
    public ReadOnlySpan<double> Counts => _counts;

    /// <summary>Whether an objective has a diagonal, and rows that leave most variables alone. On other rows probes cost less.</summary>
    public static bool Suits(object? objective) =>
        objective is IRowDiagonal<T> sum && (objective is not IRowCost cost || cost.RowCost < sum.Dimension);

    public static RowDiagonal<T> For<TObjective>(ref SolverState<T> state, ref TObjective objective) =>
        state.TryGetCapability(ref objective, out IRowDiagonal<T>? source) && Suits(source) ? new(ref state, source) : default;

    /// <summary>Writes the units at the state's point, or returns false and leaves them alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryMeasure(ref SolverState<T> state, Span<T> units)
    {
        state.CountPasses(Passes);
        if (!_source!.TryMeasureDiagonal(state.Point, _diagonal, _counts))
            return false;

        T least = T.PositiveInfinity;
        for (int j = 0; j < units.Length; j++)
        {
            double reach = MostReach * Math.Abs(((state.Point[j] - _last[j]) / state.AnchorGradient[j]).ToDouble());
            double most = Math.Max(units[j].ToDouble(), Math.Sqrt(reach));
            T unit = double.MinNumber(1 / Math.Sqrt(_diagonal[j]), most).To<T>();
            _last[j] = state.Point[j];
            units[j] = T.IsNormal(unit * unit) ? unit : T.Zero;
            least = units[j] > T.Zero && unit < least ? unit : least;
        }

        // A variable with no curvature gets the most cautious unit that any other has.
        units.Replace(T.Zero, T.IsFinite(least) ? least : T.One);
        return true;
    }
}
