using CsCheck;

namespace Composable.Tests.Components;

public class MetricTests
{
    private const int Size = 7;

    private static readonly Mat Identity = Mat.Build.DenseIdentity(Size);

    [Fact]
    public void Lbfgs_is_dense_bfgs_over_the_pairs_in_memory() => Property.Holds(Gen.Select(Gen.Int[0, 9999], Gen.Int[1, 4], Gen.Int[0, 7]), input =>
    {
        var (seed, memory, updates) = input;
        var sketches = Sketches(seed, updates, columns: 1);
        Near.Equal(Dense(sketches.TakeLast(memory)), MetricRig.Lbfgs(memory).Learn(sketches).Matrix());
    });

    [Fact]
    public void Block_lbfgs_is_the_dense_block_update_over_the_sketches_in_memory() => Property.Holds(Gen.Select(Gen.Int[0, 9999], Gen.Int[1, 3], Gen.Int[0, 6], Gen.Int[1, 4]), input =>
    {
        var (seed, memory, updates, columns) = input;
        var sketches = Sketches(seed, updates, columns);
        Near.Equal(Dense(sketches.TakeLast(memory)), MetricRig.BlockLbfgs(memory).Learn(sketches).Matrix(), 1e-7);
    });

    [Fact]
    public void Dependent_columns_are_dropped_and_counted()
    {
        var (directions, products) = Sketches(3, 1, 2)[0];
        var mix = Mat.Build.DenseOfRowMajor(2, 4, [1, 2, 0, 1, 0, 0, 1, 1]);
        var rig = MetricRig.BlockLbfgs(2).Learn([(directions * mix, products * mix)]);
        Near.Equal(Dense([(directions, products)]), rig.Matrix());
        Assert.Equal(2, rig.Repairs);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void A_pair_without_curvature_is_skipped_and_counted(double curvature)
    {
        var step = Rig.Gaussian(Size, 1, 5);
        foreach (var rig in (MetricRig[])[MetricRig.Lbfgs(3), MetricRig.BlockLbfgs(3)])
        {
            Assert.Equal(Identity, rig.Learn([(step, step.Map(entry => entry * curvature))]).Matrix());
            Assert.Equal(1, rig.Repairs);
        }
    }

    /// <summary>Each sketch has a Hessian of its own, as sampled ones do.</summary>
    internal static (Mat Directions, Mat Products)[] Sketches(int seed, int count, int columns) =>
    [
        .. from k in Enumerable.Range(0, count)
           let directions = Rig.Gaussian(Size, columns, (100 * seed) + k)
           select (directions, Rig.PositiveDefinite(Size, (100 * seed) + 50 + k) * directions),
    ];

    internal static Mat Dense(IEnumerable<(Mat Directions, Mat Products)> sketches) =>
        sketches.Aggregate(Identity, (metric, sketch) => Rig.BlockBfgs(metric, sketch.Directions, sketch.Products));
}
