using System.Numerics;

namespace Composable.Tests.Models;

/// <summary>Library calls where their rules are easiest to get wrong, against closed forms.</summary>
public partial class StandInEdgeTests
{
    [Theory]
    [InlineData(1, 1.0 / 3)]
    [InlineData(2, 3.0 / 7)]
    [InlineData(3, 7.0 / 17)]
    public void A_root_may_recur_in_its_own_function(int depth, double slope)
    {
        Assert.Equal(slope, new Induction(depth, 0).Gradient([1.0])[0], 1e-12);
        new ModelCheck(new Induction(depth, 0.5), 1).AssertAll();
    }

    [Fact]
    public void What_the_function_of_a_root_leaves_behind_has_both_derivatives() =>
        Assert.Equal(0.75 / Math.Sqrt(2), default(LeftBehind).Hessian([2.0])[0, 0], 1e-12);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 2)]
    [InlineData(3, 0)]
    public void A_whole_complex_power_is_smooth_at_zero(double power, double curvature) =>
        Assert.Equal((double[])[curvature, 0, 0, -curvature], new Power(power).Hessian([0.0, 0.0]).Cast<double>());

    [Theory]
    [InlineData(40)]
    [InlineData(0)]
    [InlineData(-40)]
    public void The_curvature_of_a_log_of_a_sum_keeps_its_digits(double x) =>
        Assert.Equal(1, default(Softened).Hessian([x, 0.0])[0, 0] * Math.Pow(2 * Math.Cosh(x / 2), 2), 1e-12);

    [Objective]
    private readonly partial struct Induction(int depth, double bend)
    {
        public static int Dimension => 1;

        public double Value(ReadOnlySpan<double> x) => Stage(depth, x[0], bend);

        private static double Stage(int n, double a, double bend) =>
            n == 0 ? a : Roots.Find(y => (2 * y) + Stage(n - 1, y, bend) + (bend * Math.Tanh(y)) - a, -9 - Math.Abs(a), 9 + Math.Abs(a));
    }

    [Objective]
    private readonly partial struct LeftBehind
    {
        public static double Value(double a)
        {
            double cube = 0;
            Roots.Find(y =>
            {
                cube = y * y * y;
                return (y * y) - a;
            }, 0, 3);
            return cube;
        }
    }

    [Objective]
    private readonly partial struct Power(double power)
    {
        public static int Dimension => 2;

        public double Value(ReadOnlySpan<double> x) => Complex.Pow(new Complex(x[0], x[1]), power).Real;
    }

    [Objective]
    private readonly partial struct Softened
    {
        public static int Dimension => 2;

        public static double Value(ReadOnlySpan<double> x) => StableMath.LogSumExp(x);
    }
}
