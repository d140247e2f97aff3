namespace Composable.Tests.Components;

public class CheckTests
{
    [Fact]
    public void A_gradient_that_is_off_by_a_thousandth_is_found_and_named()
    {
        Assert.True(Check.Gradient(Functions.Rosenbrock, [-1.2, 1, 1e4, 0]).Passed);
        var wrong = Check.Gradient((x, gradient) => (Functions.Rosenbrock(x, gradient), gradient[1] *= 1.001).Item1, [-1.2, 1]);
        Assert.False(wrong.Passed);
        Assert.Contains("gradient[1] is -88.088", wrong.Message);
        Assert.False(Check.Gradient(Functions.Scalar(x => x, _ => double.NaN), [1]).Passed);
    }

    [Fact]
    public void Hessian_products_are_held_against_the_gradient()
    {
        Assert.True(Check.HessianProducts(new Square(2), [3]).Passed);
        Assert.Contains("Failed", Check.HessianProducts(new Square(1), [3]).Message);
    }

    [Fact]
    public void The_secant_equation_holds_for_the_updates_that_promise_it()
    {
        Assert.All([Check.SecantEquation(new Lbfgs<double, AnyDimension>(3)), Check.SecantEquation(new BlockLbfgs<double>(2), 3), Check.SecantEquation(default(BlockBfgs<double>), 2)], result => Assert.True(result.Passed));
        Assert.False(Check.SecantEquation(new Lbfgs<double, AnyDimension>(9), columns: 3).Passed);
    }

    [Fact]
    public void The_biased_estimators_are_told_from_the_others() => Assert.Equal(
        [true, true, true, false, false],
        new[] { Check.Unbiased(new Minibatch<double>(2, 0)), Check.Unbiased(new Svrg<double>(0, 0)), Check.Unbiased(new Saga<double>(1, 0)), Check.Unbiased(new Sag<double>(1, 0)), Check.Unbiased(new Sarah<double>(1, 0)) }
            .Select(result => result.Passed));

    private sealed record Square(double Curvature) : IHessianProducts<double>
    {
        public int Dimension => 1;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => (gradient[0] = 2 * point[0]) * point[0] / 2;

        public void MultiplyHessian(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products) => products[0] = Curvature * directions[0];
    }
}
