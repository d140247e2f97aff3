namespace Composable.Tests.Support;

/// <summary>A constrained model whose objective and constraints are in other units.</summary>
internal sealed class Rescaled(IObjective<double> model, double valueUnit = 1, double constraintUnit = 1) : IObjective<double>, IConstraintFunctions
{
    private readonly IConstraintFunctions _constraints = (IConstraintFunctions)model;

    public int Dimension => model.Dimension;

    public int EqualityCount => _constraints.EqualityCount;

    public int InequalityCount => _constraints.InequalityCount;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double value = model.Evaluate(point, gradient);
        Vectors.Scale<double>(gradient, valueUnit, gradient);
        return valueUnit * value;
    }

    public void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values)
    {
        _constraints.EvaluateConstraints(point, values);
        Vectors.Scale<double>(values, constraintUnit, values);
    }

    public void AddConstraintGradients(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> gradient) =>
        _constraints.AddConstraintGradients(point, [.. weights.ToArray().Select(weight => constraintUnit * weight)], gradient);
}
