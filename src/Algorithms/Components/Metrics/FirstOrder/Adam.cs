namespace Composable;

/// <summary>
/// Adam (Kingma and Ba 2015): d = −m̂/(√v̂ + ε), where m̂ and v̂ are running means of the gradient and of its square, corrected
/// for having started at 0. Each variable moves by about the step size, whatever its units. It uses no initial metric.
/// </summary>
[Component(Slot.Metric, typeof(Adam<>), "Adam", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AdamAttribute : Attribute
{
    /// <summary>The share of the gradient's mean that each step keeps, β₁. The default is 0.9.</summary>
    [Setting(0.9, AtLeast = 0, Below = 1, Option = "Beta1")]
    public double Beta1 { get; set; }

    /// <summary>The share of the square's mean that each step keeps, β₂. The default is 0.999.</summary>
    [Setting(0.999, AtLeast = 0, Below = 1, Option = "Beta2")]
    public double Beta2 { get; set; }

    /// <summary>The slope ε below which a variable slows down. The default is 1e-8.</summary>
    [Setting(1e-8, Above = 0, Option = "Epsilon")]
    public double Epsilon { get; set; }
}

/// <summary>The component behind <see cref="AdamAttribute"/>.</summary>
[Requires(typeof(IScheduledStep), "its direction need not descend, so a line search can fail")]
public struct Adam<T>(double beta1, double beta2, double epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _means;
    private Buffer<T> _squares;

    /// <summary>The gradients in each mean. They differ after a restart.</summary>
    private (long Means, long Squares) _counts;

    /// <summary>Takes room for the two means.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _means = state.Allocate<T>(state.Dimension);
        _squares = state.Allocate<T>(state.Dimension);
    }

    /// <summary>Drops the momentum. The squares stay if they are finite, since they tell which variables overshot.</summary>
    [Hook(Stage.Restart)]
    public void Restart()
    {
        _means.Span.Clear();
        _counts.Means = 0;
        if (double.IsFinite(Vectors.Norm<T>(_squares)))
            return;

        _squares.Span.Clear();
        _counts.Squares = 0;
    }

    /// <summary>Adds the gradient to the means, and writes −m̂/(√v̂ + ε).</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state)
    {
        _counts.Means++;
        _counts.Squares++;
        Vectors.Scale<T>(_means, beta1, _means);
        Vectors.AddScaled<T>(_means, 1 - beta1, state.Gradient);
        Vectors.Multiply<T>(state.Gradient, state.Gradient, 1 - beta2, state.Direction);
        Vectors.AddScaled<T>(state.Direction, beta2, _squares, _squares);

        // The corrections go into the scalars, as in section 2 of the paper.
        double meanWeight = 1 - Math.Pow(beta1, _counts.Means);
        double rootWeight = Math.Sqrt(1 - Math.Pow(beta2, _counts.Squares));
        RootScaling.Divide<T>(_means, _squares, epsilon * rootWeight, -rootWeight / meanWeight, state.Direction);
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state)
    {
        state.Archive.Keep("adam.means", _means.Span);
        state.Archive.Keep("adam.squares", _squares.Span);
        state.Archive.Keep("adam.meanCount", ref _counts.Means);
        state.Archive.Keep("adam.squareCount", ref _counts.Squares);
    }
}
