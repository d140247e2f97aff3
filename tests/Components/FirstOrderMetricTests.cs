namespace Composable.Tests.Components;

/// <summary>Nonlinear conjugate gradients, Adam and AdaGrad against their papers' formulas.</summary>
public partial class FirstOrderMetricTests
{
    private const int Size = 6, Steps = 25;
    private const double StepSize = 0.05;

    private static readonly Mat Hessian = Rig.PositiveDefinite(Size, 3);
    private static readonly Vec Start = Rig.Gaussian(Size, 1, 4).Column(0);

    private static SolverOptions Options => new() { MaxIterations = Steps, Tolerance = 0 };

    [Fact]
    public void Adam_takes_the_steps_of_its_algorithm_1()
    {
        Vec x = Start, mean = 0 * Start, square = 0 * Start;
        for (int t = 1; t <= Steps; t++)
        {
            var gradient = Hessian * x;
            mean = (0.8 * mean) + (0.2 * gradient);
            square = (0.99 * square) + (0.01 * gradient.PointwisePower(2));
            x -= StepSize * (mean / (1 - Math.Pow(0.8, t))).PointwiseDivide((square / (1 - Math.Pow(0.99, t))).PointwiseSqrt() + 1e-3);
        }

        AssertEndsAt(x, options => PlainAdam.Minimize(Quadratic, Start.ToArray(), new(options) { Beta1 = 0.8, Beta2 = 0.99, Epsilon = 1e-3 }));
    }

    [Fact]
    public void AdaGrad_divides_by_the_root_of_all_squares()
    {
        Vec x = Start, squares = 0 * Start;
        for (int t = 1; t <= Steps; t++)
        {
            var gradient = Hessian * x;
            squares += gradient.PointwisePower(2);
            x -= StepSize * gradient.PointwiseDivide(squares.PointwiseSqrt() + 1e-3);
        }

        AssertEndsAt(x, options => PlainAdaGrad.Minimize(Quadratic, Start.ToArray(), new(options) { Epsilon = 1e-3 }));
    }

    [Fact]
    public void With_exact_searches_the_nonlinear_method_is_the_linear_one()
    {
        Vec x = Start, residual = -(Hessian * Start), direction = residual;
        for (int t = 0; t < 3; t++)
        {
            double length = residual * residual / (direction * Hessian * direction);
            var next = residual - (length * (Hessian * direction));
            x += length * direction;
            direction = next + (next * next / (residual * residual) * direction);
            residual = next;
        }

        AssertEndsAt(x, options => ExactCg.Minimize(Quadratic, Start.ToArray(), new(options) { MaxIterations = 3 }));
    }

    private static void AssertEndsAt(Vec expected, Action<SolverOptions> run)
    {
        double[] last = new double[Size];
        run(Options with { PointObserver = (_, point) => point.TryCopyTo(last) });
        Assert.All(expected.Zip(last), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
    }

    private static double Quadratic(ReadOnlySpan<double> point, Span<double> gradient)
    {
        var x = Vec.Build.DenseOfArray(point.ToArray());
        (Hessian * x).ToArray().CopyTo(gradient);
        return x * Hessian * x / 2;
    }

    [Solver, Adam, ConstantStep(Size = StepSize)]
    private static partial class PlainAdam;

    [Solver, AdaGrad, ConstantStep(Size = StepSize)]
    private static partial class PlainAdaGrad;

    [Solver, NonlinearCg, WolfeLineSearch(Curvature = 0.001)]
    private static partial class ExactCg;
}
