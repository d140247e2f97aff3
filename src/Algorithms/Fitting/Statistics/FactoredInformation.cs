using System.Numerics.Tensors;

namespace Composable;

/// <summary>A model's Hessian at a point, scaled to a diagonal of ones and factored with the largest pivots first.</summary>
internal sealed class FactoredInformation
{
    /// <summary>Such a Hessian is known to some roundings, so a smaller pivot may as well be 0.</summary>
    private const double LeastPivot = 1e-12;

    /// <summary>A point that is only near the minimum can move a pivot by up to this, either way.</summary>
    private const double PivotError = 1e-3;

    /// <summary>Newton's steps square the error, so these many take the digits of a float to those of a double.</summary>
    private const int NewtonSteps = 3;

    /// <summary>A point is near the minimum if Newton's step is below this share of it, in the scaled variables.</summary>
    private const double NearShare = 1e-2;

    private readonly double[] _factor, _norms, _pivots;
    private readonly int[] _order;
    private readonly int _rank;

    private FactoredInformation(IHessianProducts<double> model, ReadOnlySpan<double> point)
    {
        int size = point.Length;
        _factor = Hessian(model, point);
        _norms = [.. Enumerable.Range(0, size).Select(j => Math.Sqrt(Math.Abs(_factor[j * (size + 1)])))];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                _factor[(i * size) + j] /= (_norms[i] > 0 ? _norms[i] : 1) * (_norms[j] > 0 ? _norms[j] : 1);
        }

        _order = [.. Enumerable.Range(0, size)];
        _pivots = new double[size];
        _rank = new PivotedCholesky(_factor, _order).Factor(LeastPivot, _pivots);
    }

    /// <summary>The number of pivots that are beyond doubt.</summary>
    private int SureRank => _pivots.Take(_rank).TakeWhile(static pivot => pivot > PivotError).Count();

    /// <summary>
    /// Where only a product a·b is determined, the Hessian is singular on the curve of minima, but not just beside it, where a fit
    /// ends. So a small pivot counts only if it survives Newton's steps in the variables that are beyond doubt.
    /// </summary>
    /// <exception cref="ArgumentException">The Hessian is not finite, or shows that the point is no minimum.</exception>
    public static FactoredInformation AtMinimum(IHessianProducts<double> model, ReadOnlySpan<double> point, double[] gradient)
    {
        var given = new FactoredInformation(model, point);
        for (int k = given._rank; k < point.Length; k++)
        {
            if (given._pivots[k] < -PivotError)
                throw new ArgumentException($"The point is not a minimum: the model curves down along variable {given._order[k]}.", nameof(point));
        }

        if (given.SureRank == given._rank || given.Polish(model, point, gradient) is not { } polished)
            return given;

        var exact = new FactoredInformation(model, polished);
        return exact._rank < given._rank ? exact : given;
    }

    /// <summary>The inverse times a variance, or with a symmetric matrix B the sandwich H⁻¹BH⁻¹ times that.</summary>
    public double[,] Covariance(double variance, double[]? filling = null)
    {
        double error = _pivots.Skip(_rank).Select(static pivot => -pivot).Append(LeastPivot).Max();
        return new FactorInverse(_factor, _order, _rank).Covariance(_norms, variance, leastShare: rowNorm => error * rowNorm * rowNorm, filling);
    }

    private static double[] Hessian(IHessianProducts<double> model, ReadOnlySpan<double> point)
    {
        int size = point.Length;
        double[] hessian = ModelDerivatives.HessianColumns(model, point);
        return Array.FindIndex(hessian, static entry => !double.IsFinite(entry)) is >= 0 and var broken
            ? throw new ArgumentException($"The model's Hessian is not finite at this point, in variable {broken / size}.", nameof(point))
            : hessian;
    }

    /// <summary>The minimum in the sure variables, or null if it is not near, as where a bound holds the point.</summary>
    private double[]? Polish(IHessianProducts<double> model, ReadOnlySpan<double> point, double[] gradient)
    {
        double[] polished = point.ToArray(), step = new double[SureRank];
        double longest = NearShare * ScaledPoint.Length(point, _norms);
        var cholesky = new PivotedCholesky(_factor, _order);
        for (int steps = 0; steps < NewtonSteps; steps++)
        {
            for (int k = 0; k < step.Length; k++)
                step[k] = gradient[_order[k]] / _norms[_order[k]];

            cholesky.SolveLower(step);
            cholesky.SolveUpper(step.Length, step);
            if (!(Vectors.Norm<double>(step) <= longest))
                return null;

            for (int k = 0; k < step.Length; k++)
                polished[_order[k]] -= step[k] / _norms[_order[k]];

            if (!double.IsFinite(model.Evaluate(polished, gradient)) || !TensorPrimitives.IsFiniteAll<double>(gradient))
                return null;
        }

        return polished;
    }
}
