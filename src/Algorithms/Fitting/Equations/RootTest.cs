using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Tells whether Newton's step shows a point to be a root.</summary>
internal sealed class RootTest(double tolerance, ReadOnlySpan<double> start)
{
    /// <summary>A residual below this share of its equation's terms is rounding error.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A probe goes this many steps beyond the root, and at least this share of the point's length.</summary>
    private const double ProbedSteps = 100, LeastProbe = 1e-10;

    /// <summary>Beyond a root the residual is larger again. Away from a pole it falls, to less than this share.</summary>
    private const double PoleShare = 0.1;

    /// <summary>The size of a variable that goes to 0, beside which no step would ever be negligible.</summary>
    private readonly double _leastSize = tolerance * tolerance * Math.Min(1, Math.Abs(TensorPrimitives.MaxMagnitude(start)));

    /// <summary>Whether the step accounts for every residual. It leaves some out where the Jacobian is singular.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static bool Explains(SparseRows jacobian, ReadOnlySpan<double> point, ReadOnlySpan<double> step, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> starts = jacobian.Starts, columns = jacobian.Columns;
        ReadOnlySpan<double> slopes = jacobian.Values;
        for (int i = 0; i < values.Length; i++)
        {
            double explained = 0;
            for (int k = starts[i]; k < starts[i + 1]; k++)
                explained += Math.Abs(slopes[k]) * ((step.IsEmpty ? 0 : 2 * Math.Abs(step[columns[k]])) + (Rounding * Math.Abs(point[columns[k]])));

            if (!(Math.Abs(values[i]) <= explained))
                return false;
        }

        return true;
    }

    public static bool IsRounding(SparseRows jacobian, ReadOnlySpan<double> point, ReadOnlySpan<double> values) =>
        Explains(jacobian, point, [], values);

    /// <summary>The multiple of a negligible step at which a root and a pole differ.</summary>
    public static double Overshoot(ReadOnlySpan<double> point, ReadOnlySpan<double> step) =>
        Math.Max(ProbedSteps, LeastProbe * Vectors.Norm(point) / Vectors.Norm(step));

    public static bool IsPole(double residual, double probedResidual) => probedResidual < PoleShare * residual;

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
        Math.Abs(TensorPrimitives.MaxMagnitude(step)) <= tolerance * Math.Abs(TensorPrimitives.MaxMagnitude(point));
}
