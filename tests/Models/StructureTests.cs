namespace Composable.Tests.Models;

/// <summary>Several residuals a row, robust losses, and the sparse derivatives that generated models offer.</summary>
public class StructureTests
{
    private static readonly Lazy<Dictionary<string, CompiledModel>> Compiled = new(() => CompiledModel.Compile([CompiledModel.Source("Networks.cs")]));

    [Theory]
    [InlineData("Spiral")]
    [InlineData("Outbreak")]
    [InlineData("Survey")]
    [InlineData("Lookup")]
    [InlineData("Ladder")]
    [InlineData("Rope")]
    [InlineData("Grid")]
    public void A_model_matches_its_csharp_and_the_finite_differences(string name) => Compiled.Value[name].AssertMatchesItsCSharp();

    [Fact]
    public void Only_a_model_whose_rows_pick_their_variables_is_sparse()
    {
        Assert.All(["Survey", "Lookup", "Ladder"], name => Assert.IsType<ISparseResiduals<double>>(Sample(name, 3), exactMatch: false));
        Assert.All(["Spiral", "Outbreak"], name => Assert.False(Sample(name, 3) is ISparseResiduals<double>));
        Assert.True(Compiled.Value["Survey"].HasLanes);
    }

    [Fact]
    public void A_matrix_is_kept_while_its_pattern_holds_and_grows_when_the_point_needs_that()
    {
        var model = (ISparseResiduals<double>)Sample("Lookup", 700);
        double[] point = new double[12], residuals = new double[700];
        var first = model.LinearizeSparsely(point, residuals, null, int.MaxValue)!;
        Assert.Equal(3 * 700, first.ColumnIndices.Length);
        point[5] = 1;
        Assert.Same(first, model.LinearizeSparsely(point, residuals, first, int.MaxValue));

        point[0] = 0.5;
        var second = model.LinearizeSparsely(point, residuals, first, int.MaxValue)!;
        Assert.Equal(4 * 700, second.ColumnIndices.Length);
        Assert.Same(second, model.LinearizeSparsely(new double[12], residuals, second, int.MaxValue));
        Assert.Null(model.LinearizeSparsely(point, residuals, null, maxEntries: 2000));
    }

    [Fact]
    public void Ties_are_settled_as_in_the_dense_jacobian()
    {
        double[] point = [.. Enumerable.Range(0, 18).Select(index => index % 3 * 0.5)];
        const string Statements = "double d = x[pick[row]] - x[9 + picks[row]]; return Math.Sqrt(d * d) + Math.Max(d, -2 * d) - y[row];";
        string source = CompiledModel.WithTerm("Tied", Statements)
            .Replace("[FiniteSum]", "[LeastSquares]", StringComparison.Ordinal)
            .Replace("double Term(", "double Residual(", StringComparison.Ordinal);
        var model = CompiledModel.Compile([source])["Tied"].Sample(300);
        Assert.IsType<ISparseResiduals<double>>(model, exactMatch: false);
        SparseCheck.AssertAt(model, point);
    }

    [Fact]
    public void A_long_chain_has_a_hessian_of_few_entries()
    {
        const int Size = 50_000;
        var model = (ISparseHessian<double>)Sample("Rope", Size - 2);

        // A full band of two below the diagonal, and the first two variables with the last.
        Assert.Equal((3 * Size) - 3 + 2, model.SparseHessian(new double[Size], null, 4 * Size)!.ColumnIndices.Length);
    }

    [Fact]
    public void Constraints_have_a_sparse_jacobian_and_hessian()
    {
        const double Step = 1e-6;
        var model = (ISparseConstraints)Sample("Grid", 9);
        int size = 12, count = model.EqualityCount + model.InequalityCount;
        var random = new Random(1);
        double[] point = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
        double[] weights = [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)], values = new double[count];

        var jacobian = model.LinearizeConstraints(point, values, null, int.MaxValue)!;
        Assert.Equal((11 * 4) + 11 + 2, jacobian.ColumnIndices.Length);
        SparseCheck.AssertClose(model, "values", Values(point).ToColumnMatrix(), Mat.Build.DenseOfColumnArrays(values));
        SparseCheck.AssertClose(model, "Jacobian", Differences(Values), SparseCheck.Dense(jacobian), 1e-8);
        var hessian = model.ConstraintHessian(point, weights, null, int.MaxValue)!;
        SparseCheck.AssertClose(model, "Hessian", Differences(Gradient).LowerTriangle(), SparseCheck.Dense(hessian), 1e-8);

        Vec Values(double[] x) => Filled(count, found => model.EvaluateConstraints(x, found));
        Vec Gradient(double[] x) => Filled(size, found => model.AddConstraintGradients(x, weights, found));
        Mat Differences(Func<double[], Vec> of) => Mat.Build.DenseOfColumnVectors(Mat.Build.DenseIdentity(size).EnumerateRows()
            .Select(axis => (of([.. Vec.Build.Dense(point) + (Step * axis)]) - of([.. Vec.Build.Dense(point) - (Step * axis)])) / (2 * Step)));
    }

    private static IHessianProducts<double> Sample(string name, int rows) => Compiled.Value[name].Sample(rows);

    private static Vec Filled(int length, Action<double[]> fill)
    {
        double[] values = new double[length];
        fill(values);
        return Vec.Build.Dense(values);
    }
}
