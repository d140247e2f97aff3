using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The augmented Lagrangian f − Σ λᵢcᵢ + Σ ρᵢcᵢ²/2 of Powell, Hestenes and Rockafellar. An inequality's term levels off where
/// λᵢ − ρᵢcᵢ reaches 0, so the sum has a continuous gradient.
/// </summary>
internal sealed class LagrangianFunction<T>(IObjective<T> objective, IConstraintFunctions constraints) : IL1Penalty<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _equalities = constraints.EqualityCount;
    private readonly double[] _point = new double[objective.Dimension];
    private readonly double[] _gradient = new double[objective.Dimension];
    private readonly double[] _values = new double[CountOf(constraints)];
    private readonly double[] _weights = new double[CountOf(constraints)];

    public int Dimension => _point.Length;

    /// <summary>λ, for the equalities and then the inequalities.</summary>
    public double[] Multipliers { get; } = new double[CountOf(constraints)];

    /// <summary>ρ, in the same order.</summary>
    public double[] Penalties { get; } = new double[CountOf(constraints)];

    /// <summary>Whether f and λ are left out, so that only the squared violation remains.</summary>
    public bool IsViolationOnly { get; set; }

    public bool HasL1Penalty => !IsViolationOnly && objective is IL1Penalty<T> { HasL1Penalty: true };

    public void L1Weights(Span<T> weights)
    {
        if (HasL1Penalty)
            ((IL1Penalty<T>)objective).L1Weights(weights);
        else
            weights.Clear();
    }

    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient)
    {
        gradient.Clear();
        double value = IsViolationOnly ? 0 : objective.Evaluate(point, gradient).ToDouble();
        EvaluateConstraints(point, _values);
        for (int i = 0; i < _values.Length; i++)
        {
            double multiplier = IsViolationOnly ? 0 : Multipliers[i];
            double residual = Residual(i, _values[i], multiplier);
            value += residual * ((Penalties[i] * residual / 2) - multiplier);
            _weights[i] = -Updated(i, _values[i], multiplier);
        }

        TensorPrimitives.ConvertTruncating<T, double>(gradient, _gradient);
        constraints.AddConstraintGradients(_point, _weights, _gradient);
        TensorPrimitives.ConvertTruncating<double, T>(_gradient, gradient);
        return value.To<T>();
    }

    /// <summary>f with its L1 penalty, and the constraints, at a point.</summary>
    public Standing<T> Measure(T[] point)
    {
        var scratch = new T[Dimension];
        double value = objective.Evaluate(point, scratch).ToDouble();
        double slope = Vectors.Norm<T>(scratch);
        if (HasL1Penalty)
        {
            L1Weights(scratch);
            value += point.Zip(scratch, static (entry, weight) => (weight * T.Abs(entry)).ToDouble()).Sum();
        }

        double[] values = new double[_values.Length];
        EvaluateConstraints(point, values);
        return new Standing<T>(point, value, slope, values, [.. values.Select((one, i) => Math.Abs(Residual(i, one, 0)))]);
    }

    /// <summary>What must go to 0: the constraint's value, or for an inequality with room to spare its multiplier over ρ.</summary>
    public double Residual(int index, double value, double multiplier) =>
        index < _equalities ? value : Math.Min(value, multiplier == 0 ? 0 : multiplier / Penalties[index]);

    /// <summary>The multiplier with which the plain Lagrangian has this function's gradient.</summary>
    public double Updated(int index, double value, double multiplier)
    {
        double updated = multiplier - (Penalties[index] * value);
        return index < _equalities ? updated : Math.Max(updated, 0);
    }

    /// <summary>The message for a start at which the objective itself is not finite, or null if it is.</summary>
    public string? DescribeInvalid(T[] point)
    {
        var gradient = new T[Dimension];
        double value = objective.Evaluate(point, gradient).ToDouble();
        return double.IsFinite(value) ? null : NonFinite<T>.DescribeStart(objective, point, value, gradient);
    }

    public string NameOf(int index) => ConstraintNames.Of(index, _equalities);

    private static int CountOf(IConstraintFunctions constraints) => constraints.EqualityCount + constraints.InequalityCount;

    private void EvaluateConstraints(ReadOnlySpan<T> point, Span<double> values)
    {
        TensorPrimitives.ConvertTruncating<T, double>(point, _point);
        values.Clear();
        constraints.EvaluateConstraints(_point, values);
    }
}
