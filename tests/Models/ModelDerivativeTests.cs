using MathNet.Numerics.Distributions;

namespace Composable.Tests.Models;

/// <summary><c>Gradient</c>, <c>Hessian</c> and <c>Jacobian</c>, against derivatives that were worked out by hand.</summary>
public partial class ModelDerivativeTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 1003).Select(row => 0.002 * row)];

    [Theory]
    [InlineData(100, 0.2, 1, 0.05)]
    [InlineData(40, 0.3, 0.25, 0)]
    public void An_options_Greeks_are_those_of_Black_and_Scholes(double spot, double volatility, double years, double rate)
    {
        const double Strike = 105;
        double spread = volatility * Math.Sqrt(years), discounted = Strike * Math.Exp(-rate * years);
        double d1 = (Math.Log(spot / discounted) / spread) + (spread / 2), d2 = d1 - spread;
        double density = Normal.PDF(0, 1, d1), vega = spot * density * Math.Sqrt(years), exercise = discounted * Normal.CDF(0, 1, d2);
        double[] greeks = [Normal.CDF(0, 1, d1), vega, (vega * volatility / (2 * years)) + (rate * exercise), years * exercise];

        Assert.All(greeks.Zip(new Call(Strike).Gradient([spot, volatility, years, rate])), pair => Near.Equal(pair.First, pair.Second, 1e-9));
        double[,] hessian = new Call(Strike).Hessian([spot, volatility, years, rate]);
        Near.Equal(density / (spot * spread), hessian[0, 0], 1e-9);
        Near.Equal(-density * d2 / volatility, hessian[0, 1], 1e-9);
        Near.Equal(vega * d1 * d2 / volatility, hessian[1, 1], 1e-9);
        Assert.True(Mat.Build.DenseOfArray(hessian).IsSymmetric());
    }

    [Fact]
    public void Least_squares_gives_the_Jacobian_of_its_residuals_and_the_derivatives_of_their_mean_square_with_the_penalty()
    {
        double[] x = [2, 0.7];
        var decay = Vec.Build.Dense(Times).Map(t => Math.Exp(-x[1] * t));
        var (times, residuals) = (Vec.Build.Dense(Times), (x[0] * decay) - 1);
        var jacobian = Mat.Build.DenseOfColumnVectors(decay, -x[0] * times.PointwiseMultiply(decay));
        double mixed = -residuals * times.PointwiseMultiply(decay), second = x[0] * residuals * times.PointwisePower(2).PointwiseMultiply(decay);
        var curvature = jacobian.TransposeThisAndMultiply(jacobian) + Mat.Build.DenseOfArray(new[,] { { 0, mixed }, { mixed, second } });

        var model = new Decay(Times);
        Near.Equal(jacobian, Mat.Build.DenseOfArray(model.Jacobian(x)), 1e-13);
        Near.Equal((2.0 / Times.Length * jacobian.TransposeThisAndMultiply(residuals)) + Vec.Build.Dense([x[1], x[0]]), model.Gradient(x), 1e-13);
        Near.Equal((2.0 / Times.Length * curvature) + 1 - Mat.Build.DenseIdentity(2), Mat.Build.DenseOfArray(model.Hessian(x)), 1e-13);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_point_of_the_wrong_length_throws_with_both_lengths(int length)
    {
        var (model, x) = (new Decay(Times), new double[length]);
        Assert.All<Func<object>>(
            [() => model.Gradient(x), () => model.Hessian(x), () => model.Jacobian(x)],
            call => Assert.Equal($"The point has {length} values, but the model's Dimension is 2.", Assert.Throws<ArgumentException>(call).Message));
    }

    [Fact]
    public void What_a_program_already_calls_by_these_names_keeps_its_meaning()
    {
        var compiler = new Compiler(Compiler.Usings + """
            using Helpers;
            [Objective] partial struct Own
            {
                public double Hessian => 2;
                public double Value(double x) => x * x;
                public double[] Gradient(double[] x) => [1];
            }
            namespace Helpers
            {
                static class Extensions
                {
                    public static double[] Gradient(this IObjective<double> model, double[] x) => [3];
                    public static double Hessian<T>(this T model, ReadOnlySpan<double> x) where T : IHessianProducts<double> => 4;
                }
            }
            public static partial class Entry
            {
                static double Jacobian(ReadOnlySpan<double> x) => 5;
                [LeastSquares] partial struct Inner
                {
                    public int Rows => 1;
                    public int Dimension => 1;
                    public double Residual(ReadOnlySpan<double> x, int row) => Jacobian(x) * x[0];
                    public double Outer() => Jacobian([7]);
                }
                public static double[] Run()
                {
                    double[] x = [7];
                    var (own, inner) = (new Own(), new Inner());
                    return [own.Gradient(x)[0], own.Hessian, inner.Gradient(x)[0], inner.Hessian(x), inner.Outer(), inner.Jacobian(x)[0, 0]];
                }
            }
            """);
        Assert.Equal([1, 2, 3, 4, 5, 5], compiler.Run<double[]>());
    }

    [Objective]
    private readonly partial struct Call(double strike)
    {
        public double Value(double spot, double volatility, double years, double rate)
        {
            double spread = volatility * Math.Sqrt(years);
            double d1 = ((Math.Log(spot / strike) + (rate * years)) / spread) + (spread / 2);
            return (spot * StableMath.NormalCdf(d1)) - (strike * Math.Exp(-rate * years) * StableMath.NormalCdf(d1 - spread));
        }
    }

    [LeastSquares]
    private readonly partial struct Decay(double[] times)
    {
        public int Rows => times.Length;

        public int Dimension => 2;

        public static double Penalty(ReadOnlySpan<double> x) => x[0] * x[1];

        public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * Math.Exp(-x[1] * times[row])) - 1;
    }
}
