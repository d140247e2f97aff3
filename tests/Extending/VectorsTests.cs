namespace Composable.Tests.Extending;

public class VectorsTests
{
    /// <summary>Long enough to be shared among threads, and no multiple of a vector's width.</summary>
    private const int LongLength = 100_003;

    public static TheoryData<string> Operations => [.. Table.Keys];

    /// <summary>Each operation on x and y, with the same in Math.NET. A scalar is a vector of one.</summary>
    private static Dictionary<string, (Func<double[], double[], double[]> Ours, Func<Vec, Vec, Vec> Truth)> Table => new()
    {
        ["Dot"] = ((x, y) => [Vectors.Dot<double>(x, y)], (x, y) => One(x * y)),
        ["Norm"] = ((x, _) => [Vectors.Norm<double>(x)], (x, _) => One(x.L2Norm())),
        ["MaxNorm"] = ((x, _) => [Vectors.MaxNorm<double>(x)], (x, _) => One(x.InfinityNorm())),
        ["WeightedSquares"] = ((x, y) => [Vectors.WeightedSquares<double>(x, y)], (x, y) => One(x.PointwiseMultiply(x) * y)),
        ["Copy"] = ((x, _) => Written(x, result => Vectors.Copy<double>(x, result)), (x, _) => x),
        ["Scale"] = ((x, _) => Written(x, result => Vectors.Scale<double>(x, 3, result)), (x, _) => 3 * x),
        ["Subtract"] = ((x, y) => Written(x, result => Vectors.Subtract<double>(x, y, result)), (x, y) => x - y),
        ["AddScaled"] = ((x, y) => Written(x, result => Vectors.AddScaled<double>(y, 3, x, result)), (x, y) => y + (3 * x)),
        ["Multiply"] = ((x, y) => Written(x, result => Vectors.Multiply<double>(x, y, 3, result)), (x, y) => 3 * x.PointwiseMultiply(y)),
        ["AddScaled in place"] = ((x, y) => Changed(y, copy => Vectors.AddScaled<double>(copy, 3, x)), (x, y) => y + (3 * x)),
        ["Subtract into y"] = ((x, y) => Changed(y, copy => Vectors.Subtract<double>(x, copy, copy)), (x, y) => x - y),
        ["AddScaledThenDot"] = ((x, y) => [Vectors.AddScaledThenDot<double>(y.ToArray(), 3, x, y)], (x, y) => One((y + (3 * x)) * y)),
        ["AddScaledThenDot's y"] = ((x, y) => Changed(y, copy => Vectors.AddScaledThenDot<double>(copy, 3, x, y)), (x, y) => y + (3 * x)),
    };

    [Theory]
    [MemberData(nameof(Operations))]
    public void An_operation_agrees_with_MathNet_and_has_the_same_bits_on_two_threads(string name)
    {
        var (ours, truth) = Table[name];
        foreach (int length in (int[])[1, 7, 67, LongLength])
        {
            Vec x = Kit.Gaussian(length, 1), y = Kit.Gaussian(length, 2);
            double[] alone = Kit.OnThreads(1, () => ours(x.ToArray(), y.ToArray()));
            Assert.True((truth(x, y) - Vec.Build.Dense(alone)).L2Norm() <= 1e-11 * truth(x, y).L2Norm(), $"Length {length}");
            Assert.True(alone.SequenceEqual(Kit.OnThreads(2, () => ours(x.ToArray(), y.ToArray()))), $"Length {length}");
        }
    }

    [Fact]
    public void Floats_agree_to_their_own_precision()
    {
        Vec x = Kit.Gaussian(LongLength, 1), y = Kit.Gaussian(LongLength, 2);
        float[] narrowX = [.. x.Select(value => (float)value)], narrowY = [.. y.Select(value => (float)value)];
        Near.Equal((y + (3 * x)) * x, Vectors.AddScaledThenDot<float>(narrowY, 3, narrowX, narrowX), 1e-5);
        Near.Equal((y + (3 * x)).L2Norm(), Vectors.Norm<float>(narrowY), 1e-5);
    }

    [Theory]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void A_norm_neither_overflows_nor_underflows(double unit) => Near.Equal(5 * unit, Vectors.Norm([3 * unit, 4 * unit]), 1e-15);

    [Fact]
    public void The_max_norm_of_nothing_is_0_and_no_item_hides_a_NaN()
    {
        Assert.Equal(0, Vectors.MaxNorm<float>([]));
        Assert.Equal(double.NaN, Vectors.MaxNorm([1, double.NaN, double.NegativeInfinity]));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(LongLength)]
    public void Unequal_inputs_and_short_results_are_refused_with_both_lengths(int length)
    {
        double[] full = new double[length], lacking = new double[length - 1];
        Action[] calls =
        [
            () => Vectors.Dot<double>(full, lacking),
            () => Vectors.Dot<double>(lacking, full),
            () => Vectors.WeightedSquares<double>(full, lacking),
            () => Vectors.Copy<double>(full, lacking),
            () => Vectors.Scale<double>(full, 2, lacking),
            () => Vectors.Subtract<double>(full, lacking, full),
            () => Vectors.Subtract<double>(full, full, lacking),
            () => Vectors.AddScaled<double>(full, 2, lacking),
            () => Vectors.AddScaled<double>(lacking, 2, full),
            () => Vectors.Multiply<double>(full, lacking, 2, full),
            () => Vectors.Multiply<double>(full, full, 2, lacking),
            () => Vectors.AddScaledThenDot<double>(lacking, 2, full, full),
            () => Vectors.AddScaledThenDot<double>(full, 2, full, lacking),
        ];
        Assert.All(calls, call =>
        {
            string message = Assert.Throws<ArgumentException>(call).Message;
            Assert.Contains($" {length} ", message);
            Assert.Contains($" {length - 1} ", message);
        });
    }

    [Fact]
    public void The_rest_of_a_longer_result_is_left_alone()
    {
        double[] result = [9, 9, 9];
        Vectors.AddScaled<double>([1, 2], 10, [3, 4], result);
        Assert.Equal([31, 42, 9], result);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void The_sized_operations_agree_at_the_declared_length_and_at_another(int length)
    {
        Vec x = Kit.Gaussian(length, 1), y = Kit.Gaussian(length, 2);
        double[] result = new double[length];
        Near.Equal(x * y, Vectors<Three>.Dot<double>(x.ToArray(), y.ToArray()), 1e-12);
        Vectors<Three>.Scale<double>(x.ToArray(), 2, result);
        Vectors<Three>.AddScaled<double>(result, 3, y.ToArray(), result);
        Near.Equal((x + (3 * y)) * y, Vectors<Three>.AddScaledThenDot<double>(result, -1, x.ToArray(), y.ToArray()), 1e-12);
        Near.Equal(x + (3 * y), result, 1e-14);
    }

    private static Vec One(double value) => Vec.Build.Dense(1, value);

    private static double[] Written(double[] like, Action<double[]> write) => Changed(new double[like.Length], write);

    private static double[] Changed(double[] vector, Action<double[]> change)
    {
        double[] copy = [.. vector];
        change(copy);
        return copy;
    }

    private readonly struct Three : IDimension
    {
        public static int Length => 3;
    }
}
