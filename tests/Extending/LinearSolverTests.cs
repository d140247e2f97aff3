namespace Composable.Tests.Extending;

/// <summary>A third party's linear solver under the library's strategy, with a damping that is searched for and one that is carried.</summary>
public partial class LinearSolverTests
{
    public static IEnumerable<object[]> NistRuns => Cases.Product(["Misra1a", "Chwirut2", "Gauss1", "Kirby2", "Thurber", "ENSO"], [0.0, 1e-4]);

    [RealDataTheory]
    [MemberData(nameof(NistRuns))]
    public void Certified_values_are_reached(string name, double damping)
    {
        var file = NistFile.Read(RealData.PathOf($"nist-nonlinear/{name}.dat"));
        var result = OwnSolver.Minimize<double, NistModel>(file.Model(Enum.Parse<NistSet>(name)), file.Start(0), new() { Damping = damping });
        Assert.True(result.Converged, result.ToString());
        Assert.All(file.Certified.Zip(result.Point), pair => Assert.Equal(1, pair.Second / pair.First, 1e-6));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-4)]
    [InlineData(1e12)]
    public void Bounds_hold_and_no_damping_passes_for_convergence(double damping)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var (matrix, y) = (Rig.Gaussian(20, 5, seed), Rig.Gaussian(20, 1, 100 + seed).Column(0));
            var options = new OwnSolver.Options { Damping = damping, Bounds = new Bounds(0, double.PositiveInfinity) };
            var result = OwnSolver.Minimize(new LinearResiduals(matrix, y), [1.0, 0, 2, 0, 3], options);
            var slopes = matrix.TransposeThisAndMultiply((matrix * Vec.Build.Dense(result.Point)) - y);
            Assert.True(result.Converged, $"{seed}: {result}");
            Assert.All(result.Point.Zip(slopes), pair => Assert.Equal(0, Math.Min(pair.First, pair.Second), 1e-6));
        }
    }

    [Fact]
    public void A_carried_damping_takes_one_solve_a_step()
    {
        NormalEquations<double>.Solves = 0;
        var result = OwnSolver.Minimize(RiseCurve.Sample(30, noise: 1), [1.0, 1.0], new() { Damping = 1e-4 });
        Assert.True(result.Converged, result.ToString());

        // The last point is judged by one more, and a step that seems to be the last is solved again without damping.
        Assert.InRange(NormalEquations<double>.Solves, result.Iterations, result.Iterations + 4);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-4)]
    public void A_solver_that_always_fails_gives_no_false_status(double damping)
    {
        var result = OwnSolver.Minimize(RiseCurve.Sample(30, noise: 0), [1.0, 1.0], new() { Damping = damping, Fails = true });
        Assert.True(result.Converged ? result.Value < 1e-12 : double.IsFinite(result.Value), result.ToString());
    }

    [Fact]
    public void A_negative_damping_is_refused() => Assert.Throws<ArgumentOutOfRangeException>(
        "firstDamping", () => OwnSolver.Minimize(RiseCurve.Sample(30, noise: 0), [1.0, 1.0], new() { Damping = -1 }));

    [Solver, ActiveSet, OwnGaussNewton]
    private static partial class OwnSolver;

    [Component(Slot.Metric, typeof(OwnGaussNewton<>), "Gauss-Newton by the normal equations")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class OwnGaussNewtonAttribute : Attribute
    {
        [Setting(0.0, Option = "Damping")]
        public double Damping { get; set; }

        [Setting(false, Option = "Fails")]
        public bool Fails { get; set; }
    }

    internal struct OwnGaussNewton<T>(double damping, bool fails) : IModelMetric, IConstrainedMetric, ILinearizedMetric<T>
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        private LevenbergMarquardt<T, JacobianTriangle<T>, NormalEquations<T>> _method;

        [Hook(Stage.Initialize)]
        public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
            where TObjective : IResiduals<T> => _method = new(ref state, new(ref state, objective, null), new(fails), damping);

        [Hook(Stage.Restart)]
        public void Restart() => _method.Restart();

        [Hook(Stage.Direction)]
        public void Direction(ref SolverState<T> state) => _method.Direction(ref state);

        public GaussNewtonStep Describe(ref SolverState<T> state) => _method.Describe(ref state);
    }

    private sealed class NormalEquations<T>(bool fails) : ILinearSolver<T, JacobianTriangle<T>>
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        private Mat? _normal;

        public static long Solves { get; set; }

        public LinearSolution Solve(
            ref SolverState<T> state, scoped ref JacobianTriangle<T> model, scoped in DampedSystem system, scoped Span<double> move)
        {
            Solves++;
            if (system.IsNewMatrix)
            {
                var factor = Mat.Build.DenseOfRowMajor(move.Length, move.Length, model.Factor.ToArray());
                _normal = factor.TransposeThisAndMultiply(factor);
            }

            var (isHeld, scales, damping) = (system.IsHeld.ToArray(), system.Scales.ToArray(), system.Damping);
            double[] matrix = _normal!
                .MapIndexed((i, j, entry) => i == j ? entry + (damping * scales[j] * scales[j]) : isHeld[i] || isHeld[j] ? 0 : entry)
                .ToRowMajorArray();
            if (fails || !Cholesky.TryFactor<double>(matrix, move.Length))
                return new LinearSolution(SolveOutcome.Failed);

            Vectors.Scale(system.Slope, -1, move);
            Cholesky.Solve<double>(matrix, move);
            return new LinearSolution(SolveOutcome.Exact);
        }
    }
}
