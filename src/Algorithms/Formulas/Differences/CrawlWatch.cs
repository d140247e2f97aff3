namespace Composable.Authoring;

/// <summary>
/// Ends a run that has long stayed within one step of the differences. Near a minimum of 0, their bias can feed it tiny gains
/// for ever, and new steps serve it better.
/// </summary>
internal sealed class CrawlWatch<T>(DifferencedFunction<T> function, SolverOptions options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Enough passes for a run's last steps, and for a few examinations of each variable.</summary>
    private const double Passes = 100, PassesPerVariable = 4;

    private readonly double[] _place = new double[function.Dimension];
    private double _arrival;

    /// <summary>Whether it was this watch that stopped the last run.</summary>
    public bool HasStopped { get; private set; }

    /// <summary>A point observer that stands in for both of the caller's.</summary>
    public bool Observe(SolverProgress progress, ReadOnlySpan<double> point)
    {
        bool goesOn = options.Observer?.Invoke(progress) ?? true;
        goesOn &= options.PointObserver?.Invoke(progress, point) ?? true;

        bool hasMoved = HasStopped;
        for (int j = 0; j < point.Length; j++)
            hasMoved |= Math.Abs(point[j] - _place[j]) > function.Step(j);

        if (hasMoved)
        {
            point.CopyTo(_place);
            _arrival = progress.Passes;
        }

        HasStopped = goesOn && progress.Passes - _arrival > Passes + (PassesPerVariable * point.Length);
        return goesOn && !HasStopped;
    }
}
