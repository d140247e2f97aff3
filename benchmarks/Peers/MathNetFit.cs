using MathNet.Numerics.Optimization;
using Mat = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vec = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Composable.Benchmarks.Peers;

/// <summary>Math.NET's Levenberg-Marquardt at its default settings, with an exact Jacobian that is written straight into arrays.</summary>
internal static class MathNetFit
{
    public delegate void Slopes(double[] x, double time, Span<double> slopes);

    /// <summary>Fits a curve, and returns the mean of the squared residuals.</summary>
    public static double MeanSquare(double[] times, double[] values, double[] start, Func<double[], double, double> curve, Slopes slopes)
    {
        Vec Curve(Vec point, Vec _)
        {
            double[] x = point.ToArray(), outputs = new double[times.Length];
            for (int row = 0; row < times.Length; row++)
                outputs[row] = curve(x, times[row]);

            return Vec.Build.Dense(outputs);
        }

        Mat Jacobian(Vec point, Vec _)
        {
            double[] x = point.ToArray(), columns = new double[times.Length * x.Length];
            Span<double> own = stackalloc double[x.Length];
            for (int row = 0; row < times.Length; row++)
            {
                slopes(x, times[row], own);
                for (int j = 0; j < x.Length; j++)
                    columns[(j * times.Length) + row] = own[j];
            }

            return Mat.Build.Dense(times.Length, x.Length, columns);
        }

        var model = ObjectiveFunction.NonlinearModel(Curve, Jacobian, Vec.Build.Dense(times), Vec.Build.Dense(values));
        return new LevenbergMarquardtMinimizer().FindMinimum(model, Vec.Build.DenseOfArray(start)).ModelInfoAtMinimum.Value / times.Length;
    }

    /// <summary>A ratio of times means something only if both have reached the same minimum.</summary>
    public static void CheckAgreement(double ours, double theirs)
    {
        if (!(Math.Abs(ours - theirs) <= 1e-9 * theirs))
            throw new InvalidOperationException($"The fits disagree: {ours} and {theirs}.");
    }
}
