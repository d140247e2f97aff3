using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Keeps a model's step short by damping it: (B + λ·D²)·p = −g. The step's length is ‖Dp‖.</summary>
internal struct DampedMinimizer<T, TModel, TSolver>(ref SolverState<T> state, TModel model, TSolver solver, double firstDamping) : IModelMinimizer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TModel : IQuadraticModel<T>
    where TSolver : ILinearSolver<T, TModel>
{
    /// <summary>A step may miss the radius by this share, which takes two or three trials of the damping.</summary>
    public const double RadiusSlack = 0.1;

    /// <summary>Enough trials to find a damping that is many orders of magnitude from the first guess.</summary>
    private const int MostTrials = 40;

    /// <summary>Without a lower limit, a trial takes this share of the upper one.</summary>
    private const double BlindShare = 1e-3;

    /// <summary>Under a carried damping a scale falls by at most this factor a step. It follows a far point outwards, not a dip to 0.</summary>
    private const double ScaleMemory = 0.25;

    /// <summary>A damping that leaves the matrix indefinite grows by this factor.</summary>
    private const double FailureGrowth = 10;

    private readonly Buffer<double> _largestNorms = state.Allocate<double>(state.Dimension), _scales = state.Reserve<double>(state.Dimension);
    private readonly Buffer<double> _slope = state.Reserve<double>(state.Dimension), _step = state.Reserve<double>(state.Dimension);
    private readonly double _firstDamping = firstDamping;
    private TModel _model = model;
    private TSolver _solver = solver;
    private CarriedDamping _carried = new(firstDamping);
    private double _damping, _gain, _length, _stiffness;
    private bool _isScaled, _isNewMatrix;

    /// <summary>Whether each step searches for the damping that fits its radius. If not, the damping is carried from step to step.</summary>
    public readonly bool Searches => _firstDamping == 0;

    /// <summary>How the last solve ended.</summary>
    public SolveOutcome Outcome { readonly get; private set; }

    public readonly bool IsExact => Outcome >= SolveOutcome.Undetermined;

    /// <summary>Whether the last solve needed more damping than rounding accounts for.</summary>
    public readonly bool IsDamped => _damping > CarriedDamping.Least;

    [UnscopedRef]
    public ref CarriedDamping Carried => ref _carried;

    /// <summary>The damped model's curvature along the last step.</summary>
    public readonly double Stiffness => _stiffness;

    public ReadOnlySpan<double> Norms => _model.Norms;

    /// <summary>The largest norm that each variable has had, which is its scale. A variable whose effect fades thus cannot run away.</summary>
    public readonly ReadOnlySpan<double> LargestNorms => _largestNorms;

    public void Restart()
    {
        _largestNorms.Span.Clear();
        _isScaled = false;
        _carried = new(_firstDamping);
    }

    /// <summary>Brings the model and the scales to the anchor, and returns whether they have changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Update(ref SolverState<T> state)
    {
        if (!_model.Update(ref state) && _isScaled)
            return false;

        var norms = _model.Norms;
        Span<double> largest = _largestNorms, scales = _scales;
        double memory = Searches ? 1 : ScaleMemory;
        for (int j = 0; j < norms.Length; j++)
        {
            // A column that has always been 0 has no scale, and any will do.
            largest[j] = norms[j] > 0 ? Math.Max(memory * largest[j], norms[j]) : largest[j];
            scales[j] = largest[j] > 0 ? largest[j] : 1;
        }

        _isScaled = true;
        _isNewMatrix = true;
        return true;
    }

    public double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> step, scoped Span<T> product) =>
        _model.Multiply(ref state, step, product);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Gain, double Length) Minimize(
        ref SolverState<T> state, scoped ReadOnlySpan<T> slope, scoped ReadOnlySpan<bool> isHeld, double radius, scoped Span<T> step)
    {
        for (int j = 0; j < slope.Length; j++)
            _slope[j] = isHeld[j] ? 0 : slope[j].ToDouble();

        Solve(ref state, isHeld, Searches ? 0 : _carried.Value);
        if (Searches && !(_length <= (1 + RadiusSlack) * radius && double.IsFinite(_length)))
            FitRadius(ref state, isHeld, radius);

        for (int trial = 0; !Searches && Outcome == SolveOutcome.Failed && trial < MostTrials && !state.IsSpent; trial++)
        {
            _carried.Raise();
            Solve(ref state, isHeld, _carried.Value);
        }

        bool hasFailed = Outcome == SolveOutcome.Failed;
        for (int j = 0; j < step.Length; j++)
            step[j] = hasFailed ? T.Zero : _step[j].To<T>();

        return hasFailed ? default : (_gain, _length);
    }

    /// <summary>
    /// Finds the damping whose step is as long as the radius (Moré 1978). The reciprocal of the length is nearly linear in λ, so
    /// Newton's method needs few trials.
    /// </summary>
    private void FitRadius(ref SolverState<T> state, scoped ReadOnlySpan<bool> isHeld, double radius)
    {
        for (int j = 0; j < _step.Length; j++)
            _step[j] = _slope[j] / _scales[j];

        double slopeNorm = Vectors.Norm<double>(_step);
        radius = double.IsFinite(radius) ? radius : slopeNorm;
        double lower = 0, upper = slopeNorm / radius;
        for (int trial = 0; trial < MostTrials && !(Math.Abs(_length - radius) <= RadiusSlack * radius); trial++)
        {
            // ‖g‖/radius is an upper limit only if B is semidefinite.
            upper = Outcome == SolveOutcome.Failed ? Math.Max(upper, FailureGrowth * _damping) : upper;
            (lower, upper) = _length <= radius ? (lower, _damping) : (_damping, upper);
            double newton = _damping + ((_length - radius) / radius * _stiffness);
            Solve(ref state, isHeld, newton > lower && newton < upper ? newton : Math.Max(BlindShare * upper, Math.Sqrt(lower) * Math.Sqrt(upper)));
        }
    }

    /// <summary>Solves one system and measures its step. The length is NaN if there is none.</summary>
    private void Solve(ref SolverState<T> state, scoped ReadOnlySpan<bool> isHeld, double damping)
    {
        var system = new DampedSystem
        {
            Slope = _slope,
            IsHeld = isHeld,
            Scales = _scales,
            Damping = damping,
            IsNewMatrix = _isNewMatrix,
            IsDecisive = Searches || _carried.IsLifted,
        };
        var solution = _solver.Solve(ref state, ref _model, system, _step);
        _isNewMatrix = false;
        _damping = damping;
        Outcome = solution.Outcome;
        double descent = 0, squares = 0;
        for (int j = 0; j < system.Slope.Length; j++)
        {
            double scaled = system.Scales[j] * _step[j];
            squares += scaled * scaled;
            descent -= system.Slope[j] * _step[j];
        }

        // −g·p = pᵀBp + λ·‖Dp‖², so no product with B is needed.
        _length = Outcome == SolveOutcome.Failed ? double.NaN : Math.Sqrt(squares);
        _gain = 0.5 * (descent + (damping * squares));
        _stiffness = solution.Stiffness > 0 ? solution.Stiffness : descent / squares;
    }
}
