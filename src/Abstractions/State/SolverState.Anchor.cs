using System.ComponentModel;

namespace Composable.Authoring;

// Accepting a point as the anchor, and going back to it.
public partial struct SolverState<T>
{
    private BestPoint<T> _best;
    private ProgressWatch _watch;
    private int _restarts;

    /// <summary>The points accepted so far. It is 0 while the start is being evaluated.</summary>
    public long Epochs { readonly get; private set; }

    /// <summary>The first value that was accepted and was no estimate.</summary>
    public readonly double StartValue => _watch.StartValue;

    /// <summary>The Euclidean norm of <see cref="ProjectedGradient"/>.</summary>
    public double GradientNorm { readonly get; private set; }

    /// <summary>
    /// How much lower the anchor's value is than that of the anchor before it. Infinite at the start, and after a move
    /// was undone or rejected or the sample changed.
    /// </summary>
    public double Decrease { readonly get; private set; }

    /// <summary>
    /// The rounding error in the anchor's value, where a component knows it to be more than <see cref="Precision{T}.Noise"/>, as in
    /// residuals that are far smaller than their data. A converged point is the result even if an earlier one was lower by this much.
    /// </summary>
    public double ValueNoise { readonly get; set; }

    /// <summary>Whether <see cref="Undo"/> has been called since the last point was accepted.</summary>
    public bool WasUndone { readonly get; private set; }

    /// <summary>Whether <see cref="Reject"/> has been called since the last point was accepted.</summary>
    public bool WasRejected { readonly get; private set; }

    /// <summary>Goes back to the anchor, and has the next epoch begin with <see cref="Stage.Restart"/>.</summary>
    public void Undo()
    {
        ReturnToAnchor();
        WasUndone = true;
        _restarts++;
    }

    /// <summary>Goes back to the anchor and keeps all that has been learnt, as a trust region does when it shrinks.</summary>
    public void Reject()
    {
        ReturnToAnchor();
        WasRejected = true;
    }

    /// <summary>Puts the point, its value and its gradient back to the anchor's after a trial. No component is told.</summary>
    public void ReturnToAnchor()
    {
        Anchor.CopyTo(Point);
        AnchorGradient.CopyTo(Gradient);
        Value = AnchorValue;
        IsEvaluated = true;
    }

    /// <summary>
    /// Goes on from another point, and has <see cref="Stage.Restart"/> run. The caller has still to set that point's
    /// value.
    /// </summary>
    public void RestartFrom(ReadOnlySpan<T> point)
    {
        point.CopyTo(Point);
        WasUndone = true;
        _restarts++;
    }

    /// <summary>
    /// Says that the method is not monotone. Otherwise a run whose value stays far above its start for ten epochs ends as
    /// <see cref="SolverStatus.Diverged"/>. One that leaves the finite numbers still does, and the result is still the best point.
    /// </summary>
    public void AllowIncrease() => _watch.AllowsIncrease = true;

    /// <summary>
    /// Makes the evaluated point this epoch's anchor, for a stopping test that has found a better one. If the point is
    /// not finite, or is higher by more than rounding, goes back to the anchor and returns false.
    /// </summary>
    public bool TryMoveAnchor()
    {
        bool isLow = Value < AnchorValue || Value <= _best.Value + Precision<T>.Noise(Value);
        if (!isLow || !double.IsFinite(Value) || !double.IsFinite(Norms.Euclidean<T>(Gradient)))
        {
            ReturnToAnchor();
            return false;
        }

        MoveAnchor(ProjectGradient(Point));
        return true;
    }

    /// <summary>Makes the evaluated point the anchor. Returns false if it is not finite, which ends the run.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public bool Accept()
    {
        double gradientNorm = ProjectGradient(Point);
        if (!double.IsFinite(Value) || !double.IsFinite(gradientNorm))
        {
            StopAtNonFinite(gradientNorm);
            return false;
        }

        bool isComparable = Epochs > 0 && !WasUndone && !WasRejected && !_sample.HasChanged;
        Decrease = isComparable ? AnchorValue - Value : double.PositiveInfinity;
        MoveAnchor(gradientNorm);
        _sample.HasChanged = false;
        WasUndone = false;
        WasRejected = false;
        StepsInEpoch = 0;
        Epochs++;
        if (Status == SolverStatus.Running && !IsEstimate && !_system.IsSystem)
            Status = _watch.Observe(Value, gradientNorm, Precision<T>.Noise(Value));
        return true;
    }

    private void StopAtNonFinite(double gradientNorm)
    {
        if (Epochs == 0)
        {
            Stop(SolverStatus.InvalidStart, DescribeInvalidStart());
            _best.FollowAnchor(Value, gradientNorm);
        }
        else
        {
            Stop(Status == SolverStatus.NotPositiveDefinite ? Status : SolverStatus.Diverged);
        }
    }

    /// <summary>A linear problem's data were checked when they were read, so its rows are not searched.</summary>
    private readonly string? DescribeInvalidStart() =>
        _system.IsSystem || _sum is IGapEstimate<T> ? null : NonFinite<T>.DescribeStart(_sum, Point, Value, Gradient);

    private void MoveAnchor(double gradientNorm)
    {
        if (!IsEstimate)
            KeepBest(gradientNorm);

        LongCopy<T>.Run(Point, Anchor);
        LongCopy<T>.Run(Gradient, AnchorGradient);
        AnchorValue = Value;
        GradientNorm = gradientNorm;
    }

    /// <summary>
    /// Of values that differ by rounding the later wins, since its gradient is smaller. But none above the start does.
    /// </summary>
    private void KeepBest(double gradientNorm)
    {
        double ceiling = _system.IsSystem ? _best.Value : Math.Min(_best.Value + Precision<T>.Noise(Value), _watch.StartValue);
        if (!_best.IsKnown || Value <= ceiling)
            _best.FollowAnchor(Value, gradientNorm);
        else
            _best.LeaveAnchor(Anchor);
    }
}
