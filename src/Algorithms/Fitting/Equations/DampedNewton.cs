using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Newton's method for c(x) = 0. A step is halved until the next one, with the same Jacobian, is shorter (Deuflhard 2004, natural
/// monotonicity). Neither that test nor the stopping test changes when an equation is scaled.
/// </summary>
internal sealed class DampedNewton
{
    public const string Name = "Newton";

    /// <summary>A step that must be cut below this share, or so many cut steps, are signs of a singular Jacobian ahead.</summary>
    private const double LeastLength = 1e-4;
    private const int MostDampedSteps = 50;

    /// <summary>A share t of the step must shorten the next by this times t.</summary>
    private const double WantedGain = 0.25;

    /// <summary>After so many whole steps that hardly shrink, the iterates are following an asymptote, as of e⁻ˣ.</summary>
    private const int SteadySteps = 10;
    private const double Steady = 0.9;

    /// <summary>A point that is this many times as far out as the start is on its way to infinity.</summary>
    private const double Endless = 1e30;

    private readonly IConstraintFunctions _model;
    private readonly Supervisor _supervisor = new();
    private readonly ConstraintJacobian _jacobian;
    private readonly RootTest _test;
    private readonly double[] _lower, _upper, _sizes, _step, _nextStep;
    private readonly double _firstNorm;
    private double[] _point, _values, _trial, _trialValues;
    private JacobianInverse? _inverse;
    private double _lastLength, _gradientNorm = double.NaN;
    private int _dampedSteps, _steadySteps;

    public DampedNewton(IConstraintFunctions model, ReadOnlySpan<double> start, SolverOptions options)
    {
        int size = start.Length;
        _model = model;
        _supervisor.Start(options, ConstrainedInput.DefaultPasses);
        _jacobian = new ConstraintJacobian(size, size);
        (_lower, _upper, _sizes) = (new double[size], new double[size], new double[size]);
        (_step, _nextStep, _values) = (new double[size], new double[size], new double[size]);
        (_point, _trial, _trialValues) = (start.ToArray(), new double[size], new double[size]);
        (options.Bounds ?? Bounds.None).CopyTo<double>(_lower, _upper);
        _firstNorm = Vectors.Norm(start);
        _test = new RootTest(new Tolerances<double>(options.Tolerance).Gradient, start);
    }

    public SolverResult<double> Run()
    {
        bool isFinite = Try(0);
        Accept();
        var ending = isFinite ? default : new Ending(SolverStatus.InvalidStart, ConstraintNames.NotFinite(NameOf(Worst())));
        while (!ending.IsFinal)
            ending = Advance();

        return _supervisor.Result(Name, ending, _point, MeanSquare(_values), _gradientNorm) with { Violation = Math.Abs(_values[Worst()]) };
    }

    public static double MeanSquare(ReadOnlySpan<double> values) => Vectors.Dot(values, values) / values.Length;

    private static string NameOf(int row) => ConstraintNames.Of(row, int.MaxValue);

    private Ending Advance()
    {
        if (Linearize() is { IsFinal: true } failure)
            return failure;
        if (_supervisor.Report(_point, MeanSquare(_values), _gradientNorm) is not SolverStatus.Running and var limit)
            return new(limit);
        if (!_inverse!.Factor(_sizes, _supervisor.Interruption))
            return new(_supervisor.InterruptedAs);

        _inverse.Step(_values, _step);
        _supervisor.CountStep();
        _test.Note(_values);
        var matrix = _jacobian.Matrix;
        if (_test.IsNegligibleInEach(_point, _step) && _test.Vanishes(matrix, _point, _values, Try(1) ? _trialValues : _values))
            return Finish();

        double length = Weighted(_step);
        bool isNegligible = _test.IsNegligibleInAll(_point, _step) && _test.Vanishes(matrix, _point, _values, _values);
        if (isNegligible && length > Steady * _lastLength && _lastLength > 0)
            return Finish();
        if (Vectors.Norm<double>(_point) > Endless * Math.Max(1, _firstNorm))
            return Runaway();
        if (TryDamped(length))
            return default;

        return isNegligible ? Finish()
            : RootTest.IsRounding(matrix, _point, _values) ? new(SolverStatus.PrecisionLimit)
            : new(SolverStatus.Stalled, $"Newton's steps lead no closer to a root: {Failure()}.");
    }

    [MethodImpl(Compile.OutOfLine)]
    private Ending Linearize()
    {
        if (!_jacobian.Update(_model, _point, _supervisor))
            return new(SolverStatus.Stalled, "The Jacobian of the equations has too many entries to be stored.", StopCause.TooDense);
        if (_jacobian.FindNonFinite() is var (row, variable))
        {
            return _values.AsSpan().ContainsAnyExcept(0.0)
                ? new(SolverStatus.Stalled, $"The slope of {NameOf(row)} in variable {variable} is not finite.")
                : new(SolverStatus.Converged);
        }

        var matrix = _jacobian.Matrix;
        if (_inverse?.Matrix != matrix)
            _inverse = new JacobianInverse(matrix, _supervisor.Interruption);

        double[] gradient = _nextStep;
        Array.Clear(gradient);
        for (int i = 0, k = 0; i < _values.Length; i++)
        {
            _sizes[i] = Math.Max(1, Math.Abs(_point[i]));
            for (; k < matrix.RowStarts[i + 1]; k++)
                gradient[matrix.ColumnIndices[k]] += _values[i] * matrix.Values[k];
        }

        _gradientNorm = 2 * Vectors.Norm<double>(gradient) / _values.Length;
        return default;
    }

    private bool TryDamped(double length)
    {
        for (double share = 1; share >= LeastLength && _dampedSteps < MostDampedSteps && length is > 0 and < double.PositiveInfinity; share /= 2)
        {
            if (!Try(share))
                continue;

            _inverse!.Step(_trialValues, _nextStep);
            if (!(Weighted(_nextStep) <= (1 - (WantedGain * share)) * length))
                continue;

            _dampedSteps += share < 1 ? 1 : 0;
            _steadySteps = share == 1 && length >= Steady * _lastLength ? _steadySteps + 1 : 0;
            _lastLength = length;
            Accept();
            return true;
        }

        return false;
    }

    /// <summary>The step is negligible. That also happens beside a pole, and where an asymptote rounds to 0.</summary>
    private Ending Finish()
    {
        if (_steadySteps >= SteadySteps && Weighted(_step) < _lastLength * Precision<double>.Epsilon)
            return Runaway();

        double residual = Scaled(_values);
        if (residual > 0 && Try(RootTest.Overshoot(_point, _step)) && RootTest.IsPole(residual, Scaled(_trialValues)))
            return new(SolverStatus.Stalled, $"The point is beside a pole, and no root: {Failure()}.");
        if (Try(1) && Scaled(_trialValues) <= residual)
            Accept();

        return _inverse!.IsSingular
            ? new(SolverStatus.Converged, "The point is a root, but the Jacobian is singular, so others may lie beside it.", StopCause.Undetermined)
            : new(SolverStatus.Converged);
    }

    private Ending Runaway() => new(SolverStatus.Diverged,
        $"The equations near 0 only as variable {TensorPrimitives.IndexOfMaxMagnitude(_point)} goes to infinity.",
        StopCause.Unbounded);

    /// <summary>Evaluates a share of the step, within the bounds. Returns whether all is finite there.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool Try(double share)
    {
        for (int j = 0; j < _point.Length; j++)
            _trial[j] = Math.Clamp(_point[j] + (share * _step[j]), _lower[j], _upper[j]);

        if (!double.IsFinite(Vectors.Norm<double>(_trial)))
            return false;

        Array.Clear(_trialValues);
        _model.EvaluateConstraints(_trial, _trialValues);
        _supervisor.CountPasses(1);
        return double.IsFinite(Vectors.Norm<double>(_trialValues));
    }

    private void Accept() => (_point, _trial, _values, _trialValues) = (_trial, _point, _trialValues, _values);

    /// <summary>A step's length, as a share of the variables' sizes.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private double Weighted(double[] step)
    {
        double longest = 0;
        for (int j = 0; j < step.Length; j++)
            longest = Math.Max(longest, Math.Abs(step[j]) / _sizes[j]);

        return longest;
    }

    private double Scaled(double[] values)
    {
        Vectors.Multiply<double>(values, _inverse!.RowScales, 1, _nextStep);
        return Vectors.Norm<double>(_nextStep);
    }

    private int Worst() => TensorPrimitives.IndexOfMaxMagnitude(_values);

    private string Failure() => ConstraintNames.Failure(NameOf(Worst()), Math.Abs(_values[Worst()]));
}
