namespace Composable;

/// <summary>
/// A quadratic model at the anchor, from differences of the gradient along conjugate directions. Each direction is made
/// conjugate before it is measured, so the curvature along a narrow valley is not lost in that across it. With few
/// variables the directions start from the axes and the model is whole; otherwise they are those of conjugate gradients.
/// </summary>
internal struct LocalModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The most variables for a whole model, which keeps 2d² numbers and takes about d³ operations.</summary>
    public const int MostAxes = 100;

    /// <summary>A difference that is lost in the gradient's rounding is taken again, over a move this much longer.</summary>
    private const double Growth = 1e4;
    private const int MostGrowths = 3;

    /// <summary>The roundings of the slope that its change must exceed, which gives the curvature two digits.</summary>
    private const double LeastRoundings = 100;

    /// <summary>The first move along a direction without positive curvature, as a share of the variables' sizes.</summary>
    private const double EscapeReach = 0.01;

    private readonly Buffer<T> _sizes;
    private readonly Buffer<T> _residual;
    private readonly Buffer<T> _newton;
    private readonly Buffer<T> _escape;
    private readonly Buffer<T> _units;
    private readonly Buffer<T> _steps;
    private readonly Buffer<T> _changes;
    private readonly Buffer<double> _curvatures;
    private int _kept;

    public LocalModel(ref SolverState<T> state)
    {
        // Conjugate gradients need room for only two steps: the move and the search direction.
        int length = state.Dimension;
        int pairs = length <= MostAxes ? length : 2;
        _sizes = state.Reserve<T>(length);
        _residual = state.Reserve<T>(length);
        _newton = state.Reserve<T>(length);
        _escape = state.Reserve<T>(length);
        _units = state.Reserve<T>(length);
        _steps = state.Reserve<T>((long)pairs * length);
        _changes = state.Reserve<T>((long)pairs * length);
        _curvatures = state.Reserve<double>(pairs);
    }

    public readonly bool HasRoom => _sizes.Length > 0;

    /// <summary>Whether every free variable was measured.</summary>
    public bool IsWhole { readonly get; private set; }

    /// <summary>The move to the model's minimum over the directions of positive curvature.</summary>
    public readonly ReadOnlySpan<T> Newton => _newton;

    /// <summary>The most promising move along a direction of no or negative curvature, if any.</summary>
    public readonly ReadOnlySpan<T> Escape => _escape;

    /// <summary>The change of value that the model expects from <see cref="Escape"/>, or 0 if there is none.</summary>
    public double EscapeSlope { readonly get; private set; }

    /// <summary>
    /// The decrease that the model promises, with each curvature taken as positive. Infinite if one was not finite.
    /// </summary>
    public double Promise { readonly get; private set; }

    /// <summary>About xᵀ∇²f·x in the stiffest direction: moving x by a share r costs r² times this.</summary>
    public double Stiffness { readonly get; private set; }

    /// <summary>Measures the model, and leaves the point anywhere.</summary>
    /// <param name="state">The run.</param>
    /// <param name="objective">The objective.</param>
    /// <param name="reach">The length of a move, as a share of the variables' sizes.</param>
    /// <param name="directions">The most directions to measure.</param>
    public void Measure<TObjective>(ref SolverState<T> state, ref TObjective objective, double reach, int directions)
        where TObjective : IObjective<T>
    {
        int free = Begin(ref state);
        IsWhole = free <= Math.Min(directions, _curvatures.Length);
        if (IsWhole)
            MeasureAxes(ref state, ref objective, reach);
        else
            MeasureByConjugateGradients(ref state, ref objective, reach, Math.Min(directions, free));
    }

    /// <summary>Writes for each variable a unit in which its curvature is about 1. Those not measured keep theirs.</summary>
    public readonly void WriteUnits(Span<T> units)
    {
        T least = T.PositiveInfinity;
        foreach (T unit in _units.Span)
            least = T.IsNormal(unit) ? T.Min(least, unit) : least;

        for (int j = 0; j < units.Length; j++)
        {
            if (T.IsNormal(_units[j]))
                units[j] = _units[j];
            else if (units[j] == T.Zero)
                units[j] = T.IsFinite(least) ? least : T.One;
        }
    }

    /// <summary>The steepest move uphill of a given reach, with each variable in units of its size. It replaces the model's steps.</summary>
    public readonly ReadOnlySpan<T> Uphill(ref SolverState<T> state, double reach)
    {
        state.ProjectedGradient.CopyTo(_residual);
        WriteSteepest(reach, ResidualSize(), Step(0));
        return Step(0);
    }

    private readonly Span<T> Step(int index) => _steps.Row(index, _sizes.Length);

    private readonly Span<T> Change(int index) => _changes.Row(index, _sizes.Length);

    /// <summary>Empties the model and sets the sizes, which are 0 at a wall. Returns how many variables are free.</summary>
    private int Begin(ref SolverState<T> state)
    {
        _kept = 0;
        Promise = 0;
        Stiffness = 0;
        EscapeSlope = 0;
        _newton.Span.Clear();
        _units.Span.Clear();
        state.ProjectedGradient.CopyTo(_residual);
        int free = 0;
        for (int j = 0; j < state.Dimension; j++)
        {
            bool isHeld = state.Constraints.IsActive && state.Constraints.IsHeld(j, state.Anchor[j], _residual[j]);
            T size = T.Abs(state.Anchor[j]);
            _sizes[j] = isHeld ? T.Zero : T.IsNormal(size * Precision<T>.Epsilon.To<T>()) ? size : T.One;
            free += isHeld ? 0 : 1;
        }

        return free;
    }

    private readonly double ResidualSize()
    {
        double largest = 0;
        for (int j = 0; j < _sizes.Length; j++)
            largest = Math.Max(largest, Math.Abs(_residual[j].ToDouble() * _sizes[j].ToDouble()));

        return largest;
    }

    /// <summary>Writes reach·size²·residual/steepest, in an order that cannot overflow.</summary>
    private readonly void WriteSteepest(double reach, double steepest, Span<T> move)
    {
        for (int j = 0; j < move.Length; j++)
        {
            double size = _sizes[j].ToDouble();
            move[j] = steepest > 0 ? (reach * size * (_residual[j].ToDouble() * size / steepest)).To<T>() : T.Zero;
        }
    }

    /// <summary>Makes each free axis conjugate to those before it, and measures it.</summary>
    private void MeasureAxes<TObjective>(ref SolverState<T> state, ref TObjective objective, double reach)
        where TObjective : IObjective<T>
    {
        for (int axis = 0; axis < _sizes.Length; axis++)
        {
            if (_sizes[axis] == T.Zero)
                continue;

            double explained = Aim(axis, reach);
            var (slope, curvature) = Probe(ref state, ref objective, reach);

            // An axis's own curvature is what it shares with the earlier directions plus what was left to measure.
            double moved = (Step(_kept)[axis] / _sizes[axis]).ToDouble();
            _units[axis] = (_sizes[axis].ToDouble() / Math.Sqrt(explained + (Math.Abs(curvature) / moved / moved))).To<T>();
            if (!(curvature > 0))
                continue;

            Vectors.AddScaled<T>(_newton, -slope / curvature, Step(_kept));
            Vectors.AddScaled<T>(_residual, -slope / curvature, Change(_kept));
            _curvatures[_kept] = curvature;
            _kept++;
        }
    }

    /// <summary>Solves with the variables' sizes as their units, until the residual is down to the error of the differences.</summary>
    private void MeasureByConjugateGradients<TObjective>(ref SolverState<T> state, ref TObjective objective, double reach, int directions)
        where TObjective : IObjective<T>
    {
        double first = ResidualSize();
        var solver = new ConjugateGradient<T>(_residual, _newton, search: Step(1));
        for (int k = 0; k < directions && ResidualSize() > LeastRoundings * reach * first; k++)
        {
            WriteSteepest(1, first, Step(0));
            double remainder = solver.Turn(Step(0));
            solver.Search.CopyTo(Step(0));
            var (slope, curvature) = Probe(ref state, ref objective, reach);

            // Without each axis's curvature, the units are the sizes times one factor.
            if (k == 0)
                Vectors.Scale<T>(_sizes, reach / Math.Sqrt(Math.Abs(curvature)), _units);

            // The move was slope/remainder times the search direction.
            Vectors.Scale<T>(Change(0), remainder / slope, Change(0));
            if (!(curvature > 0) || solver.Advance(Change(0)) == 0)
                break;
        }

        Vectors.Scale<T>(_newton, -1, _newton);
    }

    /// <summary>Writes the next direction. Returns the curvature that its axis has in common with the earlier ones.</summary>
    private readonly double Aim(int axis, double reach)
    {
        Span<T> step = Step(_kept);
        step.Clear();
        step[axis] = (reach * _sizes[axis].ToDouble()).To<T>();
        double explained = 0;
        for (int i = 0; i < _kept; i++)
        {
            double product = Vectors.Dot<T>(step, Change(i));
            double factor = product / _curvatures[i];
            Vectors.AddScaled<T>(step, -factor, Step(i));
            explained += factor * product;
        }

        return explained / (reach * reach);
    }

    /// <summary>Measures the direction and adds what it promises. Returns the slope and the curvature, or NaN, over the move.</summary>
    private (double Slope, double Curvature) Probe<TObjective>(ref SolverState<T> state, ref TObjective objective, double reach)
        where TObjective : IObjective<T>
    {
        var (slope, curvature) = Difference(ref state, ref objective, FirstFactor(ref state, reach));
        for (int growths = 0; growths < MostGrowths && curvature == 0 && slope != 0; growths++)
        {
            // A move that has doubled the value is long enough to show that the objective is straight.
            if (growths > 0 && state.Value - state.AnchorValue > Math.Abs(state.AnchorValue))
                break;

            reach *= Growth;
            (slope, curvature) = Difference(ref state, ref objective, Growth);
        }

        if (double.IsNaN(curvature))
            Promise = double.PositiveInfinity;
        else if (curvature > 0)
            AddPromise(ref state, slope, curvature);
        else
            OfferEscape(slope, curvature, Math.Max(1, EscapeReach / reach));

        return (slope, curvature);
    }

    /// <summary>The multiple of the direction that has the given reach.</summary>
    private readonly double FirstFactor(ref SolverState<T> state, double reach)
    {
        Span<T> step = Step(_kept);
        double longest = 0;
        for (int j = 0; j < step.Length; j++)
        {
            if (_sizes[j] != T.Zero)
                longest = Math.Max(longest, Math.Abs((step[j] / _sizes[j]).ToDouble()));
        }

        // Uphill if no wall is in the way, so that a kink which has stopped the run is not taken for curvature.
        double factor = Math.CopySign(reach / longest, Vectors.Dot<T>(_residual, step));
        bool isBlocked = Ray<T>.Place(ref state, step, factor);
        return isBlocked ? -factor : factor;
    }

    /// <summary>
    /// Evaluates a multiple of the direction, and keeps the move that was made with its change of gradient.
    /// The curvature is 0 if it is lost in rounding, and NaN if it could not be measured.
    /// </summary>
    private readonly (double Slope, double Curvature) Difference<TObjective>(
        ref SolverState<T> state, ref TObjective objective, double factor)
        where TObjective : IObjective<T>
    {
        if (state.IsSpent || !double.IsFinite(factor))
            return (0, double.NaN);

        Span<T> step = Step(_kept), change = Change(_kept);
        Ray<T>.Place(ref state, step, factor);
        state.Evaluate(ref objective);
        Vectors.Subtract<T>(state.Point, state.Anchor, step);
        Vectors.Subtract<T>(state.Gradient, state.AnchorGradient, change);
        double slope = Vectors.Dot<T>(_residual, step);
        double curvature = Vectors.Dot<T>(change, step);
        if (!double.IsFinite(slope + curvature))
            return (0, double.NaN);

        bool isLost = Math.Abs(curvature) < LeastRoundings * Precision<T>.Epsilon * Math.Abs(slope);
        return (slope, isLost ? 0 : curvature);
    }

    private void AddPromise(ref SolverState<T> state, double slope, double curvature)
    {
        ReadOnlySpan<T> step = Step(_kept), change = Change(_kept);
        Promise += 0.5 * (slope / curvature) * slope;

        double overPoint = 0, overStep = 0;
        for (int j = 0; j < step.Length; j++)
        {
            double weight = step[j] == T.Zero ? 0 : Math.Abs(change[j].ToDouble());
            overPoint += weight * Math.Abs(state.Anchor[j].ToDouble());
            overStep += weight * Math.Abs(step[j].ToDouble());
        }

        Stiffness = Math.Max(Stiffness, curvature * (overPoint / overStep) * (overPoint / overStep));
    }

    private void OfferEscape(double slope, double curvature, double length)
    {
        double fall = Math.Abs(slope) * length;
        Promise += curvature == 0 ? fall : Math.Min(fall, -0.5 * slope * (slope / curvature));
        double expected = (0.5 * curvature * length * length) - fall;
        if (expected < EscapeSlope)
        {
            EscapeSlope = expected;
            Vectors.Scale<T>(Step(_kept), slope > 0 ? -length : length, _escape);
        }
    }
}
