using static System.FormattableString;

namespace Composable;

/// <summary>Least squares of residuals that come from a lambda. It serves one thread at a time.</summary>
internal class LambdaResiduals(DifferencedJacobian differences, IReadOnlyList<string> names)
    : IResiduals<double>, IJacobianProducts<double>, IParameterNames
{
    public int Dimension => differences.Size;

    public int ResidualCount => differences.Residuals.Length;

    public IReadOnlyList<string> ParameterNames => names;

    public DifferencedJacobian Jacobian => differences;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        MoveTo(point);
        double sum = 0;
        double[] pulls = new double[ResidualCount];
        for (int i = 0; i < pulls.Length; i++)
        {
            var (value, scales) = Term(i);
            sum += value;
            pulls[i] = 2 * differences.Residuals[i] * scales.OfResiduals / ResidualCount;
        }

        MultiplyJacobianTransposed(point, pulls, gradient);
        return sum / ResidualCount;
    }

    public void Linearize(ReadOnlySpan<double> point, int firstRow, Span<double> residuals, Span<double> jacobian)
    {
        LinearizeUnscaled(point, firstRow, residuals, jacobian);
        for (int i = 0; i < residuals.Length; i++)
        {
            var scales = Term(firstRow + i).Scales;
            residuals[i] *= scales.OfResiduals;
            for (int j = 0; j < Dimension; j++)
                jacobian[(j * residuals.Length) + i] *= scales.OfJacobian;
        }
    }

    public void LinearizeUnscaled(ReadOnlySpan<double> point, int firstRow, Span<double> residuals, Span<double> jacobian)
    {
        MoveTo(point);
        differences.Residuals.AsSpan(firstRow, residuals.Length).CopyTo(residuals);
        for (int j = 0; j < Dimension; j++)
            differences.Column(j).Slice(firstRow, residuals.Length).CopyTo(jacobian[(j * residuals.Length)..]);
    }

    public void MultiplyJacobian(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> changes)
    {
        MoveTo(point);
        changes.Clear();
        for (int j = 0; j < Dimension; j++)
            Vectors.AddScaled<double>(changes, direction[j], differences.Column(j));

        for (int i = 0; i < changes.Length; i++)
            changes[i] *= Term(i).Scales.OfJacobian;
    }

    public void MultiplyJacobianTransposed(ReadOnlySpan<double> point, ReadOnlySpan<double> factors, Span<double> product)
    {
        MoveTo(point);
        double[] scaled = [.. factors];
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] *= Term(i).Scales.OfJacobian;

        for (int j = 0; j < Dimension; j++)
            product[j] = Vectors.Dot<double>(differences.Column(j), scaled);
    }

    /// <summary>What is not finite at a point, as a clause, or null if all is.</summary>
    public string? DescribeNonFinite(double[] point)
    {
        MoveTo(point);
        for (int row = 0; row < ResidualCount; row++)
        {
            if (!double.IsFinite(differences.Residuals[row]))
                return Invariant($"row {row} gives {differences.Residuals[row]}");
        }

        for (int row = 0; row < ResidualCount; row++)
        {
            if (!double.IsFinite(Term(row).Value))
                return Invariant($"the loss of row {row} is {Term(row).Value}");
        }

        return Array.FindIndex(differences.Columns, static slope => !double.IsFinite(slope)) is >= 0 and var broken
            ? $"the residuals are not finite on either side of {names[broken / ResidualCount]}"
            : null;
    }

    protected virtual void MoveTo(ReadOnlySpan<double> point) => differences.MoveTo(point);

    /// <summary>What a residual adds to the sum at the last point, and how it and its slopes are scaled.</summary>
    protected virtual (double Value, LossScales Scales) Term(int row) => (differences.Residuals[row] * differences.Residuals[row], new(1, 1));
}
