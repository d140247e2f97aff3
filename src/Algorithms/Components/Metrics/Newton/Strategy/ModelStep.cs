namespace Composable;

/// <summary>Minimises a quadratic model, slope·p + ½·pᵀBp, within a radius in a norm of its own.</summary>
internal interface IModelMinimizer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the last <see cref="Minimize"/> was exact, so that the slopes at its step say which walls still hold.</summary>
    bool IsExact { get; }

    /// <summary>Writes a step that about minimises the model within a radius, and is 0 in the variables that are held.</summary>
    (double Gain, double Length) Minimize(
        ref SolverState<T> state, scoped ReadOnlySpan<T> slope, scoped ReadOnlySpan<bool> isHeld, double radius, scoped Span<T> step);

    /// <summary>Writes B times a step, and returns pᵀBp.</summary>
    double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> step, scoped Span<T> product);
}

/// <summary>
/// Finds a model's step within the trust region and the walls, which are the bounds and the zeros of an L1 penalty. A move that
/// crosses walls is projected onto them, the variables that it leaves there are held, and the others move again (after Lin and
/// Moré 1999). Every move lowers the model. It needs only solves and products, and unlike coordinate descent it keeps to a radius.
/// </summary>
internal readonly struct ModelStep<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A move costs a linear solve. Variables that have still to join or leave a wall after the last do so in the next step.</summary>
    private const int MostMoves = 12;

    /// <summary>No more moves are made in less than this share of the radius.</summary>
    private const double LeastRadiusLeft = 0.1;

    /// <summary>A projected move that does not lower the model is cut to this share.</summary>
    private const double Cut = 0.25;

    /// <summary>A move that has been cut this often stops at the first wall, where it surely lowers the model.</summary>
    private const int MostCuts = 4;

    private readonly bool _freesLevel;
    private readonly Buffer<bool> _isHeld;
    private readonly Buffer<T> _gradient, _slope, _move, _trial, _product, _least, _most;

    /// <summary>Takes room. The constraint component must have been initialised.</summary>
    /// <param name="state">The run.</param>
    /// <param name="freesLevel">
    /// Whether a variable on a wall with a slope of 0 starts free. In a chain on a wall, each move would otherwise free only the next link.
    /// </param>
    public ModelStep(ref SolverState<T> state, bool freesLevel = false)
    {
        _freesLevel = freesLevel;
        _isHeld = state.Allocate<bool>(state.Dimension);
        int length = state.Constraints.IsActive ? state.Dimension : 0;
        _gradient = state.Reserve<T>(length);
        _slope = state.Reserve<T>(length);
        _move = state.Reserve<T>(length);
        _trial = state.Reserve<T>(length);
        _product = state.Reserve<T>(length);
        _least = state.Reserve<T>(length);
        _most = state.Reserve<T>(length);
    }

    /// <summary>Writes the direction, and tells the trust region what to expect of it.</summary>
    /// <param name="state">The run.</param>
    /// <param name="model">The model at the anchor.</param>
    /// <param name="pointLength">The anchor's length in the model's norm, or 0 if the first step has no limit.</param>
    public void Find<TModel>(ref SolverState<T> state, scoped ref TModel model, double pointLength)
        where TModel : IModelMinimizer<T>, allows ref struct
    {
        ref var note = ref state.Shared<TrustRegionNote>();
        note.Begin(pointLength);
        (note.Gain, note.Length, _) = Solve(ref state, ref model, note.Radius, state.Direction);
    }

    /// <summary>Writes a step within a radius. It is complete unless a variable has still to join or leave a wall.</summary>
    public (double Gain, double Length, bool IsComplete) Solve<TModel>(
        ref SolverState<T> state, scoped ref TModel model, double radius, Span<T> step)
        where TModel : IModelMinimizer<T>, allows ref struct
    {
        if (!state.Constraints.IsActive)
        {
            var whole = model.Minimize(ref state, state.AnchorGradient, _isHeld, radius, step);
            return (whole.Gain, whole.Length, true);
        }

        Start(ref state, step);
        double gain = 0, length = 0;
        for (int moves = 0; moves < MostMoves && radius - length >= LeastRadiusLeft * radius; moves++)
        {
            var move = model.Minimize(ref state, _slope, _isHeld, radius - length, _move);
            if (HoldBlocked(step))
                continue;

            double reach = ShareToFirstWall(step);
            if (reach < 1)
            {
                var (share, projectedGain) = Project(ref state, ref model, step, reach);
                Advance(step, share);
                gain += projectedGain;
                length += share * move.Length;
                continue;
            }

            bool isIdle = gain > 0 && move.Gain <= Precision<T>.Epsilon * gain;
            gain += move.Gain;
            length += move.Length;
            if (!model.IsExact || isIdle)
            {
                Vectors.AddScaled<T>(step, 1, _move);
                return (gain, length, true);
            }

            // In a narrow valley the slope at the anchor is mostly across it, and says little of whether a wall holds.
            model.Multiply(ref state, _move, _product);
            Advance(step, 1);
            if (!Release(ref state, step, freesLevel: false))
                return (gain, length, true);
        }

        (gain, length) = gain > 0 ? (gain, length) : Descend(ref state, ref model, radius, step);
        return (gain, length, false);
    }

    private void Start(ref SolverState<T> state, Span<T> step)
    {
        step.Clear();
        state.AnchorGradient.CopyTo(_gradient);
        _isHeld.Span.Fill(true);
        Release(ref state, step, _freesLevel);
    }

    /// <summary>
    /// Frees the held variables that the model's slope at the step's end takes off their walls, each towards its downhill side
    /// only. Returns whether there are any.
    /// </summary>
    private bool Release(ref SolverState<T> state, ReadOnlySpan<T> step, bool freesLevel)
    {
        bool isAny = false;
        for (int j = 0; j < step.Length; j++)
        {
            if (!_isHeld[j])
                continue;

            T value = StepEnd.Of(ref state, j, step[j]);
            var (left, right) = state.Constraints.Slopes(j, value);
            var (low, high) = state.Constraints.Walls(j, value);
            bool isSmooth = left == right, falls = _gradient[j] + left > T.Zero, rises = _gradient[j] + right < T.Zero;
            falls |= freesLevel && _gradient[j] + left == T.Zero;
            rises |= freesLevel && _gradient[j] + right == T.Zero;
            _isHeld[j] = !(isSmooth || falls || rises);
            _slope[j] = _isHeld[j] ? T.Zero : _gradient[j] + (rises ? right : left);
            _least[j] = isSmooth || falls ? low - state.Anchor[j] : step[j];
            _most[j] = isSmooth || rises ? high - state.Anchor[j] : step[j];
            isAny |= !_isHeld[j];
        }

        return isAny;
    }

    /// <summary>Where every move was blocked, projects one more. What a wall takes from it was uphill, so the rest is downhill.</summary>
    private (double Gain, double Length) Descend<TModel>(ref SolverState<T> state, scoped ref TModel model, double radius, Span<T> step)
        where TModel : IModelMinimizer<T>, allows ref struct
    {
        Start(ref state, step);
        double length = model.Minimize(ref state, _slope, _isHeld, radius, _move).Length;
        HoldBlocked(step);
        double slope = Vectors.Dot<T>(_slope, _move), curvature = model.Multiply(ref state, _move, _product);
        double share = Math.Min(Math.Min(1, ShareToFirstWall(step)), curvature > 0 ? -slope / curvature : 1);
        Advance(step, share);
        return (-share * (slope + (0.5 * share * curvature)), share * length);
    }

    /// <summary>Holds the variables that lie on a wall which the move would cross at once. Returns whether there are any.</summary>
    private bool HoldBlocked(ReadOnlySpan<T> step)
    {
        bool isAny = false;
        for (int j = 0; j < step.Length; j++)
        {
            if (ShareToWall(step, j) > 0)
                continue;

            _isHeld[j] = true;
            _move[j] = T.Zero;
            isAny = true;
        }

        return isAny;
    }

    private double ShareToWall(ReadOnlySpan<T> step, int j) =>
        _move[j] > T.Zero ? (_most[j] - step[j]).ToDouble() / _move[j].ToDouble()
        : _move[j] < T.Zero ? (_least[j] - step[j]).ToDouble() / _move[j].ToDouble()
        : double.PositiveInfinity;

    private double ShareToFirstWall(ReadOnlySpan<T> step)
    {
        double least = double.PositiveInfinity;
        for (int j = 0; j < step.Length; j++)
            least = Math.Min(least, ShareToWall(step, j));

        return least;
    }

    /// <summary>Finds a share of the move whose projection lowers the model, as it does up to the first wall.</summary>
    private (double Share, double Gain) Project<TModel>(
        ref SolverState<T> state, scoped ref TModel model, ReadOnlySpan<T> step, double reach)
        where TModel : IModelMinimizer<T>, allows ref struct
    {
        double share = 1;
        for (int cuts = 0; ; cuts++)
        {
            for (int j = 0; j < state.Dimension; j++)
                _trial[j] = Moved(step, j, share) - step[j];

            double gain = -Vectors.Dot<T>(_slope, _trial) - (0.5 * model.Multiply(ref state, _trial, _product));
            if (gain > 0 || share == reach)
                return (share, gain);

            share = cuts < MostCuts ? Math.Max(reach, Cut * share) : reach;
        }
    }

    /// <summary>A variable that reaches its wall lands exactly on it.</summary>
    private T Moved(ReadOnlySpan<T> step, int j, double share) =>
        share < ShareToWall(step, j) ? step[j] + (share.To<T>() * _move[j])
        : _move[j] > T.Zero ? _most[j]
        : _least[j];

    /// <summary>Makes a share of the move, whose product with the model's matrix has just been taken.</summary>
    private void Advance(Span<T> step, double share)
    {
        Vectors.AddScaled<T>(_gradient, 1, _product);
        Vectors.AddScaled<T>(_slope, 1, _product);
        for (int j = 0; j < step.Length; j++)
        {
            _isHeld[j] |= share >= ShareToWall(step, j);
            step[j] = Moved(step, j, share);
        }
    }
}
