using Mat = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Composable.Benchmarks.Experiments;

/// <summary>Gower, Hanzely, Richtárik and Stich 2018, figure 1 (i) and (ii), and the sensitivity to μ and ν.</summary>
internal static partial class InversionExperiments
{
    private const int Marks = 10;

    private delegate SystemResult<double> Inversion(
        DataMatrix<double> matrix, SolverOptions options, bool symmetric, AccelerationParameters parameters);

    public static void Run(Page page)
    {
        Figure(page, "Eigenvalues 1, 1000, …, 1000; coordinates", WithEigenvalues(i => i == 0 ? 1 : 1000), 30_000, ByCoordinates);
        Figure(page, "Eigenvalues 1, …, 100; Gaussian", WithEigenvalues(i => i + 1), 10_000, static (a, o, symmetric, p) =>
            Gaussian.Invert(a, new(o) { Symmetric = symmetric, Mu = p.Mu, Nu = p.Nu }));

        var x = Mat.Build.DenseOfRowArrays(DataSets.Load("splice").Rows());
        var ridge = (x.TransposeThisAndMultiply(x) + Mat.Build.DenseIdentity(x.ColumnCount)) / x.RowCount;
        var (matrix, exact) = (ToData(ridge), Equation16(ridge));
        double[] factors = [0.01, 0.1, 1, 10, 100];
        page.Table(
            "Ridge Hessian of splice: error after 10,000 iterations, with μ and ν as multiples of equation 16",
            ["", .. factors[1..^1].Select(factor => $"ν × {factor}")],
            factors.Select(mu => (object[])[$"μ × {mu}", .. factors[1..^1].Select(nu => Cell(new(mu * exact.Mu, nu * exact.Nu)))]));
        page.Table(
            "The same matrix with other choices",
            ["choice", "error"],
            [
                ["plain", Cell(exact with { Mu = 1 / exact.Nu })],
                ["μ = 1/(100ν)", Cell(AccelerationParameters.Heuristic(matrix))],
                ["μ = 1/(10,000ν)", Cell(AccelerationParameters.Heuristic(matrix, 10_000))],
            ]);

        object Cell(AccelerationParameters parameters) => parameters.Mu * parameters.Nu > 1 + 1e-9 ? "μν > 1"
            : Error(ridge, ByCoordinates, true, parameters, 10_000) is < 1 and var error ? error : "diverges";
    }

    private static SystemResult<double> ByCoordinates(DataMatrix<double> a, SolverOptions o, bool symmetric, AccelerationParameters p) =>
        Coordinates.Invert(a, new(o) { Symmetric = symmetric, Mu = p.Mu, Nu = p.Nu });

    private static void Figure(Page page, string title, Mat matrix, int iterations, Inversion invert)
    {
        var exact = Equation16(matrix);
        var lines = (
            from isAccelerated in (bool[])[false, true]
            from symmetric in (bool[])[false, true]
            let parameters = isAccelerated ? exact : exact with { Mu = 1 / exact.Nu }
            let name = (isAccelerated ? "accelerated" : "plain") + (symmetric ? ", symmetric" : "")
            let points =
                from mark in Enumerable.Range(0, Marks + 1)
                let error = Error(matrix, invert, symmetric, parameters, mark * iterations / Marks)
                select (Iterations: (double)mark * iterations / Marks, Error: error)
            select (Name: name, Points: points.ToList())).ToList();
        var rows = lines.Select(line => new object[] { line.Name, line.Points[^1].Error });
        page.Table(title, ["method", $"error after {iterations} iterations"], rows);
        page.Plot(title, "iterations", "error", lines.Select(line => (line.Name, line.Points.AsEnumerable())));
    }

    /// <summary>
    /// ‖A^½·X·A^½ − I‖/√n. The run is one epoch, so X is its last iterate, or the start if that has the smaller residual.
    /// </summary>
    private static double Error(Mat matrix, Inversion invert, bool symmetric, AccelerationParameters parameters, int iterations)
    {
        int size = matrix.RowCount;
        var options = new SolverOptions { Tolerance = 0, MaxIterations = iterations };
        var inverse = Mat.Build.DenseOfRowMajor(size, size, invert(ToData(matrix), options, symmetric, parameters).Solution);
        var root = matrix.Cholesky().Factor;
        return ((root.Transpose() * inverse * root) - Mat.Build.DenseIdentity(size)).FrobeniusNorm() / Math.Sqrt(size);
    }

    private static AccelerationParameters Equation16(Mat matrix)
    {
        double smallest = matrix.Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        return AccelerationParameters.FromSmallestEigenvalue(ToData(matrix), smallest);
    }

    private static DataMatrix<double> ToData(Mat matrix) => DataMatrix.Dense(matrix.ToArray());

    private static Mat WithEigenvalues(Func<int, double> eigenvalue)
    {
        var basis = Mat.Build.Random(100, 100, seed: 1).QR().Q;
        var matrix = basis * Mat.Build.DenseDiagonal(100, 100, eigenvalue) * basis.Transpose();
        return (matrix + matrix.Transpose()) / 2;
    }

    [Solver, WeightedCoordinateSketch(Size = 1), InverseProjection(EpochLength = int.MaxValue), Accelerated(Monitored = false)]
    private static partial class Coordinates;

    [Solver, GaussianSketch(Size = 1), InverseProjection(EpochLength = int.MaxValue), Accelerated(Monitored = false)]
    private static partial class Gaussian;
}
