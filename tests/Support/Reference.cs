namespace Composable.Tests.Support;

/// <summary>A loss and its two derivatives, as textbook formulas.</summary>
internal delegate (double Value, double Slope, double Curvature) ScalarLoss(double z, double y);

/// <summary>A linear model's objective in dense algebra, sharing no code with the library.</summary>
internal sealed class Reference(Table table, ScalarLoss loss, double? l2 = null, bool intercept = true, Vec? weights = null)
{
    private readonly Mat _x = intercept ? table.X.Append(Mat.Build.Dense(table.X.RowCount, 1, 1.0)) : table.X;
    private readonly Vec _weights = weights ?? Vec.Build.Dense(table.X.RowCount, 1.0 / table.X.RowCount);

    private Vec Penalty => Vec.Build.Dense(_x.ColumnCount, j => j < table.X.ColumnCount ? l2 ?? (1.0 / table.X.RowCount) : 0);

    public static (double, double, double) Logistic(double z, double y)
    {
        double wrong = 1 / (1 + Math.Exp(y * z)), tail = Math.Exp(-Math.Abs(z));
        return (Math.Max(0, -y * z) + (tail < 1e-8 ? tail : Math.Log(1 + tail)), -y * wrong, tail / ((1 + tail) * (1 + tail)));
    }

    public static (double, double, double) Squared(double z, double y) => ((z - y) * (z - y), 2 * (z - y), 2);

    public static (double, double, double) SquaredHinge(double z, double y) => y * z < 1 ? (Math.Pow(1 - (y * z), 2), -2 * y * (1 - (y * z)), 2) : default;

    public static (double, double, double) Huber(double z, double y) => Math.Abs(z - y) <= 1 ? Squared(z, y) : ((2 * Math.Abs(z - y)) - 1, 2 * Math.Sign(z - y), 0);

    public static (double, double, double) Poisson(double z, double y) => (Math.Exp(z) - (y * z) - y + (y == 0 ? 0 : y * Math.Log(y)), Math.Exp(z) - y, Math.Exp(z));

    public static ScalarLoss Named(string loss) => loss switch
    {
        "logistic" => Logistic,
        "squared-hinge" => SquaredHinge,
        "squared" => Squared,
        "huber" => Huber,
        _ => Poisson,
    };

    public double Value(ReadOnlySpan<double> point) => Terms(point, term => term.Value).Sum() + (0.5 * Penalty * point.ToVec().PointwisePower(2));

    public Vec Gradient(ReadOnlySpan<double> point) => _x.TransposeThisAndMultiply(Terms(point, term => term.Slope)) + Penalty.PointwiseMultiply(point.ToVec());

    public Mat Hessian(ReadOnlySpan<double> point)
    {
        var curvatures = Terms(point, term => term.Curvature);
        return _x.TransposeThisAndMultiply(Mat.Build.Dense(_x.RowCount, _x.ColumnCount, (i, j) => curvatures[i] * _x[i, j])) + Mat.Build.DenseOfDiagonalVector(Penalty);
    }

    /// <summary>Damped Newton with direct solves, until the decrement is at rounding level.</summary>
    public double[] Minimizer()
    {
        double[] point = new double[_x.ColumnCount];
        for (int iteration = 0; iteration < 300; iteration++)
        {
            var (gradient, hessian) = (Gradient(point), Hessian(point));
            var scale = Mat.Build.DenseOfDiagonalVector(hessian.Diagonal().Map(entry => entry > 0 ? 1 / Math.Sqrt(entry) : 1, MathNet.Numerics.LinearAlgebra.Zeros.Include));
            var step = scale * ((scale * hessian * scale) + (1e-14 * Mat.Build.DenseIdentity(point.Length))).LU().Solve(scale * gradient);
            double value = Value(point);
            if (gradient * step <= 1e-14 * Math.Abs(value))
                return (point.ToVec() - step).ToArray();

            while (!(Value((point.ToVec() - step).ToArray()) <= value + (1e-12 * Math.Abs(value))))
                step /= 2;

            point = (point.ToVec() - step).ToArray();
        }

        throw new InvalidOperationException("Newton's method did not converge.");
    }

    public void AssertOptimal(SolverResult<double> result)
    {
        Assert.True(result.Converged, result.ToString());
        Near.Equal(Value(Minimizer()), Value(result.Point), 1e-6);
    }

    private Vec Terms(ReadOnlySpan<double> point, Func<(double Value, double Slope, double Curvature), double> part)
    {
        var outputs = _x * point.ToVec();
        return Vec.Build.Dense(outputs.Count, i => _weights[i] == 0 ? 0 : _weights[i] * part(loss(outputs[i], table.Y[i])));
    }
}
