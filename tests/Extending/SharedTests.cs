using System.Numerics;

namespace Composable.Tests.Extending;

public partial class SharedTests
{
    [Fact]
    public void Each_type_has_one_value_which_stays_in_its_place()
    {
        var run = Rig.State(2);
        ref var first = ref run.Shared<Moves>();
        run.Shared<long>() = 7;
        first.Count = 3;
        Assert.Equal((3, 7L, 0.0), (run.Shared<Moves>().Count, run.Shared<long>(), run.Shared<double>()));
        run.Dispose();
    }

    [Fact]
    public void A_step_leaves_a_note_for_a_stopping_test_and_each_run_starts_afresh()
    {
        var options = new CountedSolver.Options { Workspace = new Workspace() };
        for (int run = 0; run < 3; run++)
        {
            var result = CountedSolver.Minimize(Functions.Scalar(x => x * x / 2, x => x), [32.0], options);
            Assert.Equal((SolverStatus.IterationLimit, "Five moves.", 1.0), (result.Status, result.Message, result.Point[0]));
        }
    }

    [Solver(Dimension = 1), IdentityMetric, CountedStep, FiveMoves]
    private static partial class CountedSolver;

    [Component(Slot.Step, typeof(CountedStep<>), "half steps, which it counts")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class CountedStepAttribute : Attribute;

    [Component(Slot.Stopping, typeof(FiveMoves<>), "five moves")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class FiveMovesAttribute : Attribute;

    internal readonly struct CountedStep<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [Hook(Stage.Move)]
        public static void Move(ref SolverState<T> state)
        {
            Vectors.AddScaled(state.Point, 0.5, state.Direction);
            state.Shared<Moves>().Count++;
        }
    }

    internal readonly struct FiveMoves<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [Hook(Stage.Test)]
        public static void Test(ref SolverState<T> state)
        {
            if (state.Shared<Moves>().Count == 5)
                state.Stop(SolverStatus.IterationLimit, "Five moves.");
        }
    }

    private struct Moves
    {
        public int Count;
    }
}
