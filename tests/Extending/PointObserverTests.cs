using System.Numerics;

namespace Composable.Tests.Extending;

public class PointObserverTests
{
    [Fact]
    public void Each_point_in_double_has_the_value_reported_with_it() => AssertPointsMatchValues<double>();

    [Fact]
    public void Each_point_in_float_has_the_value_reported_with_it() => AssertPointsMatchValues<float>();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Either_observer_ends_the_run_and_both_hear_the_last_report(bool pointObserverStops)
    {
        List<long> plain = [], withPoint = [];
        double[] last = [];
        var result = LbfgsSolver.Minimize(Functions.Rosenbrock, [-1.2, 1], new()
        {
            Observer = progress =>
            {
                plain.Add(progress.Iterations);
                return pointObserverStops || progress.Iterations < 3;
            },
            PointObserver = (progress, point) =>
            {
                withPoint.Add(progress.Iterations);
                last = point.ToArray();
                return !pointObserverStops || progress.Iterations < 3;
            },
        });

        Assert.Equal(SolverStatus.StoppedByObserver, result.Status);
        Assert.Equal([0, 1, 2, 3], plain);
        Assert.Equal(plain, withPoint);
        Assert.Equal(result.Point, last);
    }

    private static void AssertPointsMatchValues<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        List<(double Value, double[] Point)> seen = [];
        var result = LbfgsSolver.Minimize<T>(Rosenbrock, [(-1.25).To<T>(), T.One], new()
        {
            PointObserver = (progress, point) =>
            {
                seen.Add((progress.Value, point.ToArray()));
                return true;
            },
        });

        Assert.Equal(result.Iterations + 1, seen.Count);
        Assert.Equal([-1.25, 1], seen[0].Point);
        Assert.Equal(result.Point.Select(value => value.ToDouble()), seen[^1].Point);
        Assert.All(seen[^1].Point, value => Assert.Equal(1, value, 1e-3));
        Assert.All(seen, report => Assert.Equal(Functions.Rosenbrock(report.Point, new double[2]).To<T>().ToDouble(), report.Value));
    }

    private static T Rosenbrock<T>(ReadOnlySpan<T> point, Span<T> gradient)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> wide = stackalloc double[2];
        double value = Functions.Rosenbrock([point[0].ToDouble(), point[1].ToDouble()], wide);
        gradient[0] = wide[0].To<T>();
        gradient[1] = wide[1].To<T>();
        return value.To<T>();
    }
}
