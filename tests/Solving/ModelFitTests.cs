namespace Composable.Tests.Solving;

/// <summary>What <c>Fit</c> runs for a model of one's own, and what that costs beside <c>[Solver]</c> alone.</summary>
public class ModelFitTests
{
    private static readonly double[] FarFromPeaks = [50, 0.02, 50, 50, 10, 50, 160, 30];

    /// <summary>The last number is the most work, as a share of that of <c>[Solver]</c> alone.</summary>
    [Theory]
    [InlineData("easy choices", "SketchedSolver", 2)]
    [InlineData("few easy choices", "LbfgsSolver", 1)]
    [InlineData("few hard choices", "DenseNewtonSolver", 0.5)]
    [InlineData("peaks", "SketchedSolver", 0.25)]
    [InlineData("mixture", "SketchedSolver", 2)]
    [InlineData("rare groups", "SketchedSolver", 0.5)]
    [InlineData("network", "SketchedSolver", 1)]
    [InlineData("ratings", "DiagonalLbfgsSolver", 2)]
    [InlineData("many rare groups", "DiagonalLbfgsSolver", 0.75)]
    public void A_fit_reaches_a_minimum_with_the_preset_for_its_shape(string name, string solver, double share)
    {
        var (terms, start) = Model(name);
        var result = Fit(terms, start);
        double work = terms.Work;
        Assert.Equal((SolverStatus.Converged, solver), (result.Status, result.Solver));
        Assert.InRange(terms.Gap(result.Point), 0, 1e-8);
        Near.Equal(terms.Value(result.Point), result.Value, 1e-12);

        // That run need only be followed until it has lost.
        terms.Work = 0;
        DefaultSolver.Minimize(new OwnModel<double>(terms), start, new() { MaxPasses = (work / share / terms.Rows) + 1 });
        Assert.InRange(work, 0, share * terms.Work);
    }

    [Fact]
    public void On_many_badly_scaled_choices_curvature_pays()
    {
        var terms = new ChoiceTerms(200_000, features: 12, correlation: 0.9, decades: 3);
        var model = new OwnModel<double>(terms);
        double[] start = new double[terms.Dimension];
        var best = Fit(terms, start);
        Assert.InRange(terms.Gap(best.Point), 0, 1e-10);

        var options = new SolverOptions { Observer = progress => progress.IsEstimate || progress.Value > (1 + 1e-6) * best.Value };
        terms.Work = 0;
        Assert.Equal(SolverStatus.StoppedByObserver, Fit(terms, start, options).Status);
        var plain = DefaultSolver.Minimize(model, start, new(options) { MaxPasses = 2 * terms.Work / terms.Rows });
        Assert.Equal(SolverStatus.PassLimit, plain.Status);

        options = options with { MaxPasses = 100 };
        Assert.Equal(SolverStatus.StoppedByObserver, BlockPrevSolver.Minimize(model, start, new(options)).Status);
        Assert.Equal(SolverStatus.StoppedByObserver, SvrgLbfgsSolver.Minimize(model, start, new(options)).Status);
    }

    [Theory]
    [InlineData(10_000, 0, "ProximalNewtonSolver")]
    [InlineData(10_000, 0.02, "ProximalNewtonSolver")]
    [InlineData(500, 1e-5, "DenseNewtonSolver")]
    public void Bounds_and_an_L1_penalty_are_honoured(int rows, double l1, string solver)
    {
        const double Lower = -0.5;
        var terms = new ChoiceTerms(rows, features: 12, correlation: 0.9, decades: 3);
        var model = new Penalised(new(terms), l1);
        var options = new SolverOptions { Bounds = new(Lower, double.PositiveInfinity) };
        var result = ModelFitting.FitSum<double, Penalised>(model, new double[terms.Dimension], options);
        Assert.Equal((SolverStatus.Converged, solver), (result.Status, result.Solver));
        Assert.Contains(l1 > 0.01 ? 0 : Lower, result.Point);

        // No variable can go downhill to either side.
        double[] gradient = new double[terms.Dimension];
        model.Evaluate(result.Point, gradient);
        Assert.All(result.Point.Zip(gradient), pair =>
        {
            var (x, slope) = pair;
            Assert.True(x >= Lower && slope + (x < 0 ? -l1 : l1) > -1e-6);
            Assert.True(x == Lower || slope + (x > 0 ? l1 : -l1) < 1e-6);
        });
    }

    [Fact]
    public void A_function_with_few_variables_gets_a_Hessian_once_Lbfgs_is_slow()
    {
        var terms = new PeakTerms(250, noise: 2.5);
        var result = ModelFitting.FitObjective<double, OwnModel<double>>(new(terms), FarFromPeaks);
        Assert.Equal((SolverStatus.Converged, "DenseNewtonSolver"), (result.Status, result.Solver));
        Assert.InRange(terms.Gap(result.Point), 0, 1e-10);
    }

    [Fact]
    public void Two_solvers_share_one_budget_and_one_history()
    {
        var (terms, start) = Model("few hard choices");
        List<SolverProgress> history = [];
        var whole = Fit(terms, start, new()
        {
            Observer = progress =>
            {
                history.Add(progress);
                return true;
            },
        });
        Assert.Equal(history.OrderBy(progress => progress.Passes), history);
        Assert.Equal((whole.Iterations, whole.Passes), (history[^1].Iterations, history[^1].Passes));

        var cut = Fit(terms, start, new() { MaxIterations = whole.Iterations - 2 });
        Assert.Equal((SolverStatus.IterationLimit, whole.Iterations - 2, whole.Solver), (cut.Status, cut.Iterations, cut.Solver));
        Assert.Equal(SolverStatus.PassLimit, Fit(terms, start, new() { MaxPasses = 10 }).Status);
    }

    [Fact]
    public void A_fit_that_is_cut_short_on_a_sample_reports_all_rows_and_does_not_spoil_a_good_start()
    {
        var (terms, start) = Model("peaks");
        var early = Fit(terms, start, new() { MaxIterations = 2 });
        Near.Equal(terms.Value(early.Point), early.Value, 1e-12);

        var best = Fit(terms, start);
        Assert.Equal(best.Point, Fit(terms, best.Point, new() { MaxIterations = 2 }).Point);
        Assert.True(Fit(terms, best.Point).Converged);
    }

    [Fact]
    public void A_start_where_one_row_is_not_a_number_is_not_called_converged() =>
        Assert.Equal(SolverStatus.InvalidStart, Fit(new Formula((x, row) => row == 4321 ? (double.NaN, 0) : (x * x, 2 * x)), [1]).Status);

    [Fact]
    public void A_row_that_no_sample_sees_can_still_bar_the_way()
    {
        // The mean is x²/2 − ln(x − 1)/n, whose minimum solves x(x − 1) = 1/n.
        var terms = new Formula((x, row) => row == 4321 ? ((x * x / 2) - Math.Log(x - 1), x - (1 / (x - 1))) : (x * x / 2, x));
        var result = Fit(terms, [5]);
        Assert.True(result.Converged, result.ToString());
        Near.Equal(0.5 + Math.Sqrt(0.25 + (1.0 / terms.Rows)), result.Point[0], 1e-7);
    }

    [Fact]
    public void A_model_without_a_minimum_or_with_a_wrong_gradient_says_so()
    {
        Assert.Equal(SolverStatus.Diverged, Fit(new Formula((x, _) => (-x * x, -2 * x)), [1]).Status);
        Assert.Equal(SolverStatus.Stalled, Fit(new Formula((x, _) => (1 + (x * x), -2 * x)), [1]).Status);
    }

    private static SolverResult<double> Fit(Terms terms, double[] start, SolverOptions? options = null) =>
        ModelFitting.FitSum<double, OwnModel<double>>(new(terms), start, options);

    private static (Terms Terms, double[] Start) Model(string name)
    {
        Terms terms = name switch
        {
            "easy choices" => new ChoiceTerms(10_000, features: 8, correlation: 0, decades: 0),
            "few easy choices" => new ChoiceTerms(500, features: 12, correlation: 0, decades: 0),
            "few hard choices" => new ChoiceTerms(500, features: 12, correlation: 0.9, decades: 3),
            "peaks" => new PeakTerms(8000, noise: 2.5),
            "mixture" => new MixtureTerms(8000, components: 2),
            "rare groups" => new CountTerms(12_000, groups: 15),
            "many rare groups" => new CountTerms(10_000, groups: 110) { L2 = 1e-6 },
            "network" => new NetworkTerms(8000, width: 3, hidden: 3) { L2 = 1e-4 },
            _ => new RatingTerms(3000, users: 25, items: 15) { L2 = 1e-3 },
        };
        var random = new Random(1);
        double reach = terms is ChoiceTerms or CountTerms ? 0 : 1;
        double[] start = [.. Enumerable.Range(0, terms.Dimension).Select(_ => reach * (random.NextDouble() - 0.5))];
        return (terms, terms is PeakTerms ? FarFromPeaks : start);
    }

    private sealed class Formula(Func<double, int, (double Value, double Slope)> term) : Terms(rows: 8000, dimension: 1)
    {
        public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
        {
            var (value, slope) = term(x[0], row);
            gradient[0] += weight * slope;
            return value;
        }
    }

    private readonly struct Penalised(OwnModel<double> model, double l1) : IFiniteSum<double>, IHessianProducts<double>, IL1Penalty<double>
    {
        public int Rows => model.Rows;

        public int Dimension => model.Dimension;

        public bool HasL1Penalty => l1 > 0;

        public void L1Weights(Span<double> weights) => weights.Fill(l1);

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => model.Evaluate(point, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) =>
            model.Evaluate(point, batch, gradient);

        public void MultiplyHessian(
            ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products) =>
            model.MultiplyHessian(point, batch, directions, products);
    }
}
