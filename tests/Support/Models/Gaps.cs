namespace Composable.Tests.Support;

internal static class Gaps
{
    /// <summary>Curvature below this, in units where each variable's is 1, is the error of the differences.</summary>
    private const double Flat = 1e-6;

    /// <summary>
    /// How far a point is above the minimum beside it, as a share of the value: what Math.NET's Newton step would gain.
    /// It is infinite at a saddle.
    /// </summary>
    public static double Gap(this Terms terms, double[] point)
    {
        int size = terms.Dimension;
        double[] gradient = new double[size], products = new double[size * size];
        var model = new OwnModel<double>(terms);
        double work = terms.Work, value = model.Evaluate(point, gradient);
        model.MultiplyHessian(point, default, Mat.Build.DenseIdentity(size).ToColumnMajorArray(), products);
        terms.Work = work;

        var hessian = Mat.Build.Dense(size, size, products);
        var units = Mat.Build.DenseOfDiagonalVector(hessian.Diagonal().Map(entry => 1 / Math.Sqrt(Math.Abs(entry))));
        var spectrum = (units * (hessian + hessian.Transpose()) * units / 2).Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric);
        var slopes = spectrum.EigenVectors.TransposeThisAndMultiply(units * Vec.Build.Dense(gradient));
        var curvatures = spectrum.EigenValues.Map(number => number.Real);
        return curvatures.Minimum() < -Flat
            ? double.PositiveInfinity
            : slopes.Zip(curvatures, (slope, curvature) => 0.5 * slope * slope / Math.Max(curvature, Flat)).Sum() / Math.Abs(value);
    }
}
