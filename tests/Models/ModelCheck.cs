namespace Composable.Tests.Models;

/// <summary>Holds a generated model, at a seeded point, against its own methods as C# runs them and their finite differences.</summary>
internal sealed class ModelCheck
{
    private const double Step = 1e-6, OfValues = 1e-11, OfDifferences = 2e-6, OfFloats = 1e-6;

    private readonly IHessianProducts<double> _model;
    private readonly Random _random;
    private readonly double[] _point;
    private readonly double[] _directions;
    private readonly OfRow? _residual;
    private readonly OfResiduals? _residuals;

    public ModelCheck(IHessianProducts<double> model, int seed)
    {
        _model = model;
        _random = new Random(seed);
        _point = Floats(model.Dimension);
        _directions = Floats(2 * model.Dimension);
        _residual = model is IResiduals<double> ? Method<OfRow>("Residual") : null;
        _residuals = model is IResiduals<double> && _residual is null ? Method<OfResiduals>("Residuals") : null;
    }

    private delegate double OfRow(ReadOnlySpan<double> x, int row);

    private delegate void OfResiduals(ReadOnlySpan<double> x, int row, Span<double> r);

    private delegate double OfPoint(ReadOnlySpan<double> x);

    public void AssertAll()
    {
        AssertOn([], []);
        if (_model is IResiduals<double> residuals)
            AssertJacobian(residuals, (IJacobianProducts<double>)_model);

        SparseCheck.AssertAt(_model, _point, _directions[.._point.Length], _point);
        if (_model is not IFiniteSum<double> sum)
            return;

        // Rows repeat and are out of order. A lone row never fills a vector, and so runs the scalar kernel.
        foreach (int count in (int[])[1, sum.Rows])
            AssertOn([.. Enumerable.Range(0, count).Select(_ => _random.Next(sum.Rows))], [.. Floats(count).Select(Math.Abs)]);
    }

    /// <summary>For a model whose method takes its variables one by one.</summary>
    public void AssertDerivativesOf(Func<double[], double> written) => AssertOn([], [], x => written(x.ToArray()));

    private static double[] Moved(double[] point, double step, double[] direction) =>
        [.. point.Zip(direction, (entry, rate) => entry + (step * rate))];

    private static float[] Narrow(double[] values) => [.. values.Select(value => (float)value)];

    /// <summary>Numbers between −1 and 1 that a float holds exactly.</summary>
    private double[] Floats(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)((2 * _random.NextSingle()) - 1))];

    private void AssertOn(int[] rows, double[] weights) => AssertOn(rows, weights, AsWritten(rows, weights));

    private void AssertOn(int[] rows, double[] weights, OfPoint written)
    {
        string place = $"{_model.GetType().Name} with {(_model as IFiniteSum<double>)?.Rows} rows, on [{string.Join(", ", rows.Take(16))}]";
        var (value, gradient) = Evaluate(_model, _point, rows, weights);
        AssertClose($"The value of {place}", [written(_point)], [value], OfValues);

        AssertClose($"The gradient of {place}", Differences(written), gradient, OfDifferences);

        double[] products = Multiply(_model, _point, rows, weights, _directions);
        double[] changes =
        [
            .. _directions.Chunk(_point.Length).SelectMany(direction => Enumerable.Zip(
                Evaluate(_model, Moved(_point, Step, direction), rows, weights).Gradient,
                Evaluate(_model, Moved(_point, -Step, direction), rows, weights).Gradient,
                (ahead, behind) => (ahead - behind) / (2 * Step))),
        ];
        AssertClose($"The products of {place}", changes, products, OfDifferences);

        var narrow = (IHessianProducts<float>)_model;
        var (floatValue, floatGradient) = Evaluate(narrow, Narrow(_point), rows, Narrow(weights));
        float[] floatProducts = Multiply(narrow, Narrow(_point), rows, Narrow(weights), Narrow(_directions));
        AssertClose($"The floats of {place}", [value, .. gradient, .. products], [floatValue, .. floatGradient, .. floatProducts], OfFloats);
    }

    private void AssertJacobian(IResiduals<double> model, IJacobianProducts<double> products)
    {
        int rows = model.ResidualCount, size = _point.Length;
        string place = $"{_model.GetType().Name} with {rows} rows";
        Vec Written(double[] x) => Vec.Build.DenseOfEnumerable(Enumerable.Range(0, rows / model.ResidualGroupSize).SelectMany(row => Residuals(x, row)));
        var expected = Mat.Build.DenseOfColumnVectors(Mat.Build.DenseIdentity(size).ToRowArrays()
            .Select(axis => (Written(Moved(_point, Step, axis)) - Written(Moved(_point, -Step, axis))) / (2 * Step)));

        double[] values = new double[rows], jacobian = [.. Enumerable.Repeat(double.NaN, rows * size)];
        if (model is IRobustResiduals<double> robust)
            robust.LinearizeUnscaled(_point, 0, values, jacobian);
        else
            model.Linearize(_point, 0, values, jacobian);

        AssertClose($"The residuals of {place}", [.. Written(_point)], values, OfValues);
        AssertClose($"The Jacobian of {place}", expected.ToColumnMajorArray(), jacobian, OfDifferences);
        if (model is IRobustResiduals<double> || model.ResidualGroupSize > 1)
            AssertScaledRows(model, values, jacobian, place);

        double[] direction = _directions[..size], changes = new double[rows], product = new double[size];
        products.MultiplyJacobian(_point, direction, changes);
        products.MultiplyJacobianTransposed(_point, values, product);
        var found = Mat.Build.Dense(rows, size, jacobian);
        AssertClose($"J·v of {place}", [.. found * Vec.Build.Dense(direction)], changes, OfValues);
        AssertClose($"Jᵀ·r of {place}", [.. found.TransposeThisAndMultiply(Vec.Build.Dense(values))], product, OfValues);
    }

    /// <summary>Finds the residuals and the Jacobian as solvers get them, which must give the gradient, and be the same in part of a row.</summary>
    private void AssertScaledRows(IResiduals<double> model, double[] values, double[] jacobian, string place)
    {
        int rows = values.Length, size = _point.Length, first = rows / 2, count = (rows + 2) / 3;
        model.Linearize(_point, 0, values, jacobian);
        var found = Mat.Build.Dense(rows, size, jacobian);
        var penalty = Method<OfPoint>("Penalty");
        double[] slopes = [.. Vec.Build.Dense(_model.Gradient(_point)) - Vec.Build.Dense(Differences(x => penalty?.Invoke(x) ?? 0))];
        AssertClose($"2Jᵀr/n of {place}", slopes, [.. found.TransposeThisAndMultiply(Vec.Build.Dense(values)) * 2 / rows], OfDifferences);

        double[] some = new double[count], part = new double[count * size];
        model.Linearize(_point, first, some, part);
        double[] expected = [.. values.AsSpan(first, count), .. found.SubMatrix(first, count, 0, size).ToColumnMajorArray()];
        AssertClose($"Some residuals of {place}", expected, [.. some, .. part], OfValues);
    }

    private double[] Differences(OfPoint written) =>
    [
        .. Mat.Build.DenseIdentity(_point.Length).ToRowArrays()
            .Select(axis => (written(Moved(_point, Step, axis)) - written(Moved(_point, -Step, axis))) / (2 * Step)),
    ];

    private double[] Residuals(ReadOnlySpan<double> x, int row)
    {
        if (_residual is not null)
            return [_residual(x, row)];

        double[] residuals = new double[((IResiduals<double>)_model).ResidualGroupSize];
        _residuals!(x, row, residuals);
        return residuals;
    }

    private OfPoint AsWritten(int[] rows, double[] weights)
    {
        if (_model is not IFiniteSum<double> sum)
            return Method<OfPoint>("Value")!;

        var term = Method<OfRow>("Term");
        var soften = Method<Func<double, double>>("Soften") ?? (squares => squares);
        var penalty = Method<OfPoint>("Penalty");
        var batch = rows.Length > 0 ? rows.Zip(weights) : Enumerable.Range(0, sum.Rows).Select(row => (row, 1.0 / sum.Rows));
        return x =>
        {
            double total = penalty?.Invoke(x) ?? 0;
            foreach (var (row, weight) in batch)
                total += weight * (term?.Invoke(x, row) ?? MeanSquare(Residuals(x, row)));

            return total;
        };

        double MeanSquare(double[] residuals) => soften(residuals.Sum(residual => residual * residual)) / residuals.Length;
    }

    private TMethod? Method<TMethod>(string name)
        where TMethod : Delegate => _model.GetType().GetMethod(name) is not { } method ? null : method.CreateDelegate<TMethod>(method.IsStatic ? null : _model);

    private static (T Value, T[] Gradient) Evaluate<T>(IHessianProducts<T> model, T[] point, int[] rows, T[] weights)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        T[] gradient = [.. point.Select(_ => T.NaN)];
        T value = rows.Length == 0 ? model.Evaluate(point, gradient) : ((IFiniteSum<T>)model).Evaluate(point, new Batch<T>(rows, weights), gradient);
        return (value, gradient);
    }

    private static T[] Multiply<T>(IHessianProducts<T> model, T[] point, int[] rows, T[] weights, T[] directions)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        T[] products = [.. directions.Select(_ => T.NaN)];
        model.MultiplyHessian(point, rows.Length == 0 ? default : new Batch<T>(rows, weights), directions, products);
        return products;
    }

    private static void AssertClose(string what, double[] expected, double[] found, double tolerance)
    {
        double limit = tolerance * (1 + expected.Max(Math.Abs));
        if (!double.IsFinite(limit) || !expected.Zip(found, (a, b) => Math.Abs(a - b) <= limit).All(isClose => isClose))
            Assert.Fail($"{what}:\nexpected {string.Join(", ", expected)}\nfound    {string.Join(", ", found)}");
    }
}
