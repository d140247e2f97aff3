using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Tells whether Newton's step shows a point to be a root.</summary>
internal sealed class RootTest(double tolerance, ReadOnlySpan<double> start)
{
    /// <summary>A residual below this share of its equation's terms is rounding error, and more in a row beyond the usual length.</summary>
    private const double Rounding = 1e-13, UsualLength = 10;

    /// <summary>So is one below this share of the largest that it has been, which covers terms that the slopes do not show.</summary>
    private const double ShareOfPeak = 1e-12;

    /// <summary>A solve spreads its rounding over all variables, so each counts as at least this share of the largest.</summary>
    private const double ResolvedShare = 1e-8;

    /// <summary>Near a simple root a step leaves less than this share of a residual. Near a minimum above 0 it leaves a quarter or more.</summary>
    private const double ShareLeft = 0.01;

    /// <summary>A probe goes this many steps beyond the root, and at least this share of the point's length.</summary>
    private const double ProbedSteps = 100, LeastProbe = 1e-10;

    /// <summary>Beyond a root the residual is larger again. Away from a pole it falls, to less than this share.</summary>
    private const double PoleShare = 0.1;

    /// <summary>The size of a variable that goes to 0, beside which no step would ever be negligible.</summary>
    private readonly double _leastSize = tolerance * tolerance * Math.Min(1, Vectors.MaxNorm<double>(start));

    private readonly double[] _peaks = new double[start.Length];

    public static bool IsRounding(SparseRows jacobian, ReadOnlySpan<double> point, ReadOnlySpan<double> values)
    {
        double least = LeastResolved(point);
        for (int i = 0; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i]) <= RoundingOf(jacobian, point, i, least)))
                return false;
        }

        return true;
    }

    /// <summary>The multiple of a negligible step at which a root and a pole differ.</summary>
    public static double Overshoot(ReadOnlySpan<double> point, ReadOnlySpan<double> step) =>
        Math.Max(ProbedSteps, LeastProbe * Vectors.Norm(point) / Vectors.Norm(step));

    public static bool IsPole(double residual, double probedResidual) => probedResidual < PoleShare * residual;

    /// <summary>Takes an iterate's residuals into account.</summary>
    public void Note(ReadOnlySpan<double> values) => TensorPrimitives.MaxMagnitude<double>(_peaks, values, _peaks);

    /// <summary>Whether each residual is rounding error after a step, or all but gone. A negligible step alone does not show that.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Vanishes(SparseRows jacobian, ReadOnlySpan<double> point, ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        double least = LeastResolved(point);
        for (int i = 0; i < after.Length; i++)
        {
            double small = Math.Max(ShareLeft * Math.Abs(before[i]), ShareOfPeak * Math.Abs(_peaks[i]));
            if (!(Math.Abs(after[i]) <= Math.Max(small, RoundingOf(jacobian, point, i, least))))
                return false;
        }

        return true;
    }

    /// <summary>Whether each variable's step is negligible beside that variable.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool IsNegligibleInEach(ReadOnlySpan<double> point, ReadOnlySpan<double> step)
    {
        for (int j = 0; j < point.Length; j++)
        {
            if (!(Math.Abs(step[j]) <= tolerance * Math.Max(Math.Abs(point[j]), _leastSize)))
                return false;
        }

        return true;
    }

    /// <summary>Whether the step is negligible beside the largest variable. That suffices once rounding keeps the steps from shrinking.</summary>
    public bool IsNegligibleInAll(ReadOnlySpan<double> point, ReadOnlySpan<double> step) =>
        Vectors.MaxNorm<double>(step) <= tolerance * Vectors.MaxNorm<double>(point);

    private static double LeastResolved(ReadOnlySpan<double> point) => ResolvedShare * Vectors.MaxNorm<double>(point);

    private static double RoundingOf(SparseRows jacobian, ReadOnlySpan<double> point, int row, double leastSize)
    {
        double terms = 0;
        for (int k = jacobian.RowStarts[row]; k < jacobian.RowStarts[row + 1]; k++)
            terms += Math.Abs(jacobian.Values[k]) * Math.Max(Math.Abs(point[jacobian.ColumnIndices[k]]), leastSize);

        int length = jacobian.RowStarts[row + 1] - jacobian.RowStarts[row];
        return Rounding * terms * Math.Max(1, length / UsualLength);
    }
}
