namespace Composable.Tests.Problems;

public class NumberTypeTests
{
    [Fact]
    public void Half_is_refused_with_the_types_that_work()
    {
        Half[] values = [Half.One, Half.Zero];
        Action[] uses =
        [
            () => LbfgsSolver.Minimize((x, gradient) => x[0], values),
            () => LbfgsSolver.Minimize(x => x[0], values),
            () => PlaneSolver.Minimize((x, gradient) => x[0], values),
            () => SgdSolver.StartOnline(values),
            () => DataMatrix.Dense(values, 2, 1),
            () => DataMatrix.Dense<Half>([values]),
            () => DataMatrix.Sparse([0, 2], [0, 1], values, 2),
            () => DataFile.Load<Half>(new MemoryStream("1 1:2\n0 1:3\n"u8.ToArray())),
        ];

        Assert.All(uses, use => Assert.Contains("float and double are supported, but Half", Assert.Throws<NotSupportedException>(use).Message));
    }
}
