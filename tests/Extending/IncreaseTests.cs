using System.Numerics;

namespace Composable.Tests.Extending;

/// <summary>On Rosenbrock's function, Barzilai and Borwein's step spends tens of epochs far above the start before it converges.</summary>
public partial class IncreaseTests
{
    private static readonly double[] Start = [-1.2, 1];

    [Fact]
    public void A_method_that_allows_increase_converges()
    {
        var result = SpectralSolver.Minimize(Functions.Rosenbrock, Start, new() { AllowsIncrease = true });
        Assert.Equal(SolverStatus.Converged, result.Status);
        Assert.All(result.Point, value => Assert.Equal(1, value, 1e-6));
    }

    [Fact]
    public void The_same_method_is_otherwise_stopped_after_ten_epochs_and_returns_its_start()
    {
        var result = SpectralSolver.Minimize(Functions.Rosenbrock, Start, new() { AllowsIncrease = false });
        Assert.Equal((SolverStatus.Diverged, 10L), (result.Status, result.Iterations));
        Assert.Equal(Start, result.Point);
    }

    [Fact]
    public void A_value_that_is_not_finite_still_ends_the_run()
    {
        var walled = Functions.Scalar(x => x < 0 ? double.PositiveInfinity : x * x, x => 2 * x);
        var result = SpectralSolver.Minimize(walled, [3.0], new() { AllowsIncrease = true });
        Assert.Equal((SolverStatus.Diverged, 9.0), (result.Status, result.Value));
    }

    [Solver, IdentityMetric, BarzilaiBorwein]
    private static partial class SpectralSolver;

    [Component(Slot.Step, typeof(BarzilaiBorwein<>), "Barzilai-Borwein")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class BarzilaiBorweinAttribute : Attribute
    {
        [Setting(true, Option = "AllowsIncrease")]
        public bool AllowsIncrease { get; set; }
    }

    internal struct BarzilaiBorwein<T>(bool allowsIncrease)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private Buffer<T> _change;

        [Hook(Stage.Initialize)]
        public void Initialize(ref SolverState<T> state)
        {
            _change = state.Reserve<T>(state.Dimension);
            state.StepSize = 1;
            if (allowsIncrease)
                state.AllowIncrease();
        }

        /// <summary>η = |s·y|/(y·y), where s is the last step times its direction.</summary>
        [Hook(Stage.Review)]
        public readonly void Review(ref SolverState<T> state)
        {
            if (state.Epochs == 0)
                return;

            Vectors.Subtract<T>(state.Gradient, state.AnchorGradient, _change);
            state.StepSize *= Math.Abs(Vectors.Dot<T>(state.Direction, _change)) / Vectors.Dot<T>(_change, _change);
        }

        [Hook(Stage.Move)]
        public static void Move(ref SolverState<T> state) => Vectors.AddScaled(state.Point, state.StepSize, state.Direction);
    }
}
