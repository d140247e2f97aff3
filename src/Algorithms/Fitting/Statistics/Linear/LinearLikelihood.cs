using System.Numerics.Tensors;

namespace Composable;

/// <summary>Takes a term of a likelihood, which adds weight·slope·r to the gradient and weight·curvature·rrᵀ to the Hessian.</summary>
/// <param name="row">The vector r, which may be overwritten.</param>
/// <param name="weight">The weight of the data's row.</param>
/// <param name="slope">The slope. Only one term of a row has any.</param>
/// <param name="curvature">The curvature.</param>
internal delegate void TermVisitor(double[] row, double weight, double slope, double curvature);

/// <summary>
/// A linear model's negative log-likelihood, a row at a time and in double. For least squares it is that of noise with variance 1. A point
/// has a block for each output, which ends with the intercept.
/// </summary>
internal sealed class LinearLikelihood<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LinearProblem<T> _problem;
    private readonly Dataset<T> _data;
    private readonly double[] _classes;

    public LinearLikelihood(LinearProblem<T> problem, Dataset<T> data, int outputs)
    {
        (_problem, _data, _classes, Outputs) = (problem, data, [.. problem.Classes], outputs);
        Width = data.Columns + (problem.HasIntercept ? 1 : 0);
        IsCertain = new bool[(long)data.Rows * outputs];
    }

    public int Outputs { get; }

    public int Width { get; }

    public bool IsSquared => _problem.LossName == LossNames.Squared;

    /// <summary>For each row and output, whether the fit rules that output out for certain, so that it adds nothing.</summary>
    public bool[] IsCertain { get; }

    /// <summary>The L2 penalty is a prior with this precision.</summary>
    public double PriorPrecision => _problem.L2 * _data.Summary.Weight / (IsSquared ? 2 : 1);

    public bool IsIntercept(int variable) => variable % Width == _data.Columns;

    /// <summary>The rows that have weight. Their features come in one array, with a last 1 for the intercept.</summary>
    public IEnumerable<(int Index, double[] Features, double Label, double Weight)> Rows()
    {
        T[] stored = new T[_data.Columns];
        double[] features = [.. Enumerable.Repeat(1.0, Width)];
        for (int index = 0; index < _data.Rows; index++)
        {
            double weight = _data.WeightArray?[index].ToDouble() ?? 1;
            if (weight == 0)
                continue;

            _data.Features.CopyRow(index, stored);
            TensorPrimitives.ConvertTruncating<T, double>(stored, features);
            yield return (index, features, _data.Labels[index].ToDouble(), weight);
        }
    }

    /// <summary>How much a point, or a move, speaks for a row's label and against each output. No move can favour a count above 0 for ever.</summary>
    public double[] Margins(double[] features, double label, double[] point)
    {
        double[] z = Sums(features, point);
        return _problem.LossName switch
        {
            LossNames.Softmax => Array.ConvertAll(z, other => z[Array.IndexOf(_classes, label)] - other),
            LossNames.Logistic => [Target(label) * z[0]],
            _ => [label == 0 ? -z[0] : -Math.Abs(z[0])],
        };
    }

    /// <summary>Hands over the terms of all rows, and returns the weighted sum of their losses.</summary>
    public double Visit(double[] point, TermVisitor visit)
    {
        double loss = 0;
        double[] row = new double[point.Length];
        foreach (var (index, features, label, weight) in Rows())
        {
            var isCertain = IsCertain.AsSpan(index * Outputs, Outputs);
            if (_problem.LossName == LossNames.Softmax)
            {
                int own = Array.IndexOf(_classes, label);
                loss += weight * VisitSoftmax(features, own, isCertain, point, row, (slope, curvature) => visit(row, weight, slope, curvature));
            }
            else if (!isCertain[0])
            {
                var (value, slope, curvature) = Term(Vectors.Dot<double>(features, point), Target(label));
                loss += weight * value;
                features.CopyTo(row, 0);
                visit(row, weight, slope, curvature);
            }
        }

        return loss;
    }

    private double Target(double label) => _classes.Length == 0 ? label : label == _classes[1] ? 1 : -1;

    private double[] Sums(double[] features, double[] point)
    {
        double[] sums = new double[Outputs];
        for (int output = 0; output < Outputs; output++)
            sums[output] = Vectors.Dot<double>(features, point.AsSpan(output * Width, Width));

        return sums;
    }

    private (double Value, double Slope, double Curvature) Term(double z, double y)
    {
        if (IsSquared)
            return ((z - y) * (z - y) / 2, z - y, 1);
        if (_problem.LossName == LossNames.Poisson)
            return (PoissonLoss.Value(z, y), Math.Exp(z) - y, Math.Exp(z));

        double small = Math.Exp(-Math.Abs(z)), wrong = (y * z > 0 ? small : 1) / (1 + small);
        return (Math.Max(0, -y * z) + Math.Log(1 + small), -y * wrong, small / ((1 + small) * (1 + small)));
    }

    /// <summary>With rₖ = (eₖ − p) ⊗ x, a row's Hessian is Σ pₖ·rₖrₖᵀ, and its gradient is −rₖ for its own class k.</summary>
    private double VisitSoftmax(double[] features, int own, ReadOnlySpan<bool> isCertain, double[] point, double[] row, Action<double, double> visit)
    {
        double[] chances = Sums(features, point);
        for (int output = 0; output < Outputs; output++)
            chances[output] = isCertain[output] ? double.NegativeInfinity : chances[output];

        LinearModel.ToProbabilities(chances);
        for (int drawn = 0; drawn < Outputs; drawn++)
        {
            for (int output = 0; output < Outputs; output++)
                TensorPrimitives.Multiply(features, (output == drawn ? 1 : 0) - chances[output], row.AsSpan(output * Width, Width));

            visit(drawn == own ? -1 : 0, chances[drawn]);
        }

        return -Math.Log(chances[own]);
    }
}
