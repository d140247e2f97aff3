using System.Numerics.Tensors;

namespace Composable;

/// <summary>Standard errors from the diagonal of a sparse factor's inverse. Each method gives null for a model that it does not suit.</summary>
internal static class SparseUncertainty
{
    /// <summary>Up to this many variables a dense factorisation is quick, and its pivoting finds the rank more surely.</summary>
    private const int MostDenseVariables = 300;

    /// <summary>The matrix is known to some roundings, so a smaller pivot may as well be 0.</summary>
    private const double LeastPivot = 1e-12;

    /// <summary>A point that is only near the minimum can move a pivot by up to this share of its diagonal entry, either way.</summary>
    private const double PivotError = 1e-3;

    /// <summary>A variable is free if a random move, with entries of about 1, leaves it more than this after all that has an effect is taken out.</summary>
    private const double LeastFreedom = 1e-6;

    /// <summary>The random moves, of which one may miss a variable by chance, and the solves that refine each.</summary>
    private const int Moves = 2, Refinements = 3;

    public static double[]? OfLeastSquares<T>(IResiduals<T> model, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (point.Length <= MostDenseVariables || model is IRobustResiduals<T> || model is not ISparseResiduals<T> sparse)
            return null;

        double[] residuals = new double[model.ResidualCount], squares = new double[point.Length];
        var matrix = sparse.LinearizeSparsely(point, residuals, null, ModelFitting.MostEntries(residuals.Length, point.Length));
        if (matrix is null || new SparseJacobian(matrix) is not { DenseRows: 0 } jacobian)
            return null;

        jacobian.MultiplyTransposed(residuals, new double[point.Length], squares);
        double sum = Vectors.Dot<double>(residuals, residuals);
        if (!double.IsFinite(sum + TensorPrimitives.Sum<double>(squares)))
            throw ModelUncertainty.NotFinite(model, point, "The residuals or their derivatives are");

        // Without a row to spare, nothing is known of the noise.
        var factor = new SparseFactor(new SparseAnalysis(jacobian)) { Tolerance = LeastPivot };
        int freedom = residuals.Length - factor.Factor(jacobian, null, [], PivotRule.Semidefinite).Positive;
        return Errors(factor, squares, freedom > 0 ? sum / freedom : double.PositiveInfinity, (move, product) =>
        {
            jacobian.Multiply(move, residuals);
            jacobian.MultiplyTransposed(residuals, product);
        });
    }

    public static double[]? OfSum(IFiniteSum<double> model, ReadOnlySpan<double> point)
    {
        int size = point.Length;
        if (size <= MostDenseVariables || (model as ISparseHessian<double>)?.SparseHessian(point, null, ModelFitting.MostEntries(size, size)) is not { } hessian)
            return null;

        double[] diagonal = new double[size];
        if (!double.IsFinite(model.Evaluate(point, diagonal)) || !TensorPrimitives.IsFiniteAll<double>(diagonal))
            throw ModelUncertainty.NotFinite(model, point, "The model or its gradient is");

        var factor = new SparseFactor(new SparseAnalysis(null, hessian)) { Tolerance = LeastPivot };
        var pivots = factor.Factor(null, hessian, [], PivotRule.Indefinite);
        if (pivots.Status == FactorStatus.Failed)
            throw new ArgumentException("The model's Hessian is not finite at this point.", nameof(point));

        for (int j = 0; j < size; j++)
        {
            diagonal[j] = Math.Abs(hessian.Values[hessian.Starts[j + 1] - 1]);
            if (factor.Pivot(j) < -PivotError * diagonal[j])
                throw new ArgumentException($"The point is not a minimum: the model curves down along variable {j}.", nameof(point));
        }

        if (pivots.Negative > 0)
            factor.Factor(null, hessian, [], PivotRule.Semidefinite);

        return Errors(factor, diagonal, 1.0 / model.Rows, (move, product) =>
        {
            Array.Clear(product);
            SparseQuadratic<double>.AddSymmetricProduct(hessian, move, product);
        });
    }

    /// <summary>With variables dropped the factor gives a generalised inverse, whose diagonal is right for all that the data determine.</summary>
    private static double[] Errors(SparseFactor factor, double[] diagonal, double variance, Action<double[], double[]> multiply)
    {
        double[] errors = new double[diagonal.Length], move = new double[diagonal.Length], effect = new double[diagonal.Length];
        double[] units = Array.ConvertAll(diagonal, static entry => entry > 0 ? 1 / Math.Sqrt(entry) : 1);
        var random = new RandomSource(seed: 0);
        for (int moves = 0; moves < Moves; moves++)
        {
            for (int j = 0; j < move.Length; j++)
                move[j] = Probe<double>.RandomFactor(ref random, canFall: true, canRise: true) * units[j];

            for (int solves = 0; solves < Refinements; solves++)
            {
                multiply(move, effect);
                factor.Solve(effect);
                Vectors.AddScaled<double>(move, -1, effect);
            }

            for (int j = 0; j < move.Length; j++)
                errors[j] = Math.Abs(move[j]) <= LeastFreedom * units[j] ? errors[j] : double.PositiveInfinity;
        }

        factor.InvertDiagonal(effect);
        for (int j = 0; j < errors.Length; j++)
            errors[j] = errors[j] == 0 ? Math.Sqrt(variance * effect[j]) : errors[j];

        return errors;
    }
}
