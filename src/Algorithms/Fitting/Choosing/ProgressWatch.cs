namespace Composable;

/// <summary>Foretells from the second half of a stage how long its solver would still take.</summary>
/// <param name="steps">The length of the stage.</param>
internal sealed class ProgressWatch(long steps)
{
    private double _atHalf, _atThreeQuarters, _atEnd;

    /// <summary>The same options, with this watch among their observers.</summary>
    public SolverOptions Watching(SolverOptions options) => options with
    {
        Observer = progress =>
        {
            _atHalf = progress.Iterations <= steps / 2 ? progress.Value : _atHalf;
            _atThreeQuarters = progress.Iterations <= 3 * steps / 4 ? progress.Value : _atThreeQuarters;
            _atEnd = progress.Value;
            return options.Observer?.Invoke(progress) ?? true;
        },
    };

    /// <summary>Whether, at the rate so far, the objective would fall by no more than its rounding after this many more steps.</summary>
    public bool EndsWithin<T>(double moreSteps)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double earlier = _atHalf - _atThreeQuarters, later = _atThreeQuarters - _atEnd;
        return later * Math.Pow(later / earlier, 4 * moreSteps / steps) <= Precision<T>.Noise(_atEnd);
    }
}
