namespace Composable.Tests.Extending;

public partial class ExaminationTests
{
    [Fact]
    public void Without_an_examination_a_saddle_passes_for_a_minimum()
    {
        var (examined, bare) = (LbfgsSolver.Minimize<double>(Wells, [1, 0]), Bare.Minimize<double>(Wells, [1, 0]));
        Assert.Equal((true, true), (examined.Converged, bare.Converged));
        Near.Equal(1, examined.Value, 1e-9);
        Near.Equal(2, bare.Value, 1e-9);
    }

    [Fact]
    public void Without_an_examination_a_wrong_gradient_still_stalls() =>
        Assert.Equal(SolverStatus.Stalled, Bare.Minimize<double>(Uphill, [1, 0.5]).Status);

    [Fact]
    public void The_default_examination_gives_the_cause_of_a_stall() =>
        Assert.Equal(StopCause.WrongSlope, LbfgsSolver.Minimize<double>(Uphill, [1, 0.5]).Cause);

    [Fact]
    public void An_examination_of_your_own_has_the_last_word()
    {
        var result = Picky.Minimize<double>(Wells, [1, 0.5]);
        Assert.Equal((SolverStatus.Stalled, "From 1 to 1.000."), (result.Status, result.Message));
    }

    [Fact]
    public void A_loop_from_before_the_slot_is_still_examined()
    {
        var objective = new FunctionObjective<double>(Wells, 2);
        var state = new SolverState<double>(2, [0, 0], new SolverOptions());
        var test = default(ToleranceTest<double>);
        test.Initialize(ref state, ref objective);
        state.Evaluate(ref objective);
        state.Accept();
        test.Test(ref state);
        test.Examine(ref state, ref objective);
        Assert.InRange(state.AnchorValue, 1, 1.999);
        state.Dispose();
    }

    /// <summary>The minima at (0, ±1) have the value 1, and the saddle at the origin 2.</summary>
    private static double Wells(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double well = (x[1] * x[1]) - 1;
        gradient[0] = 2 * x[0];
        gradient[1] = 4 * x[1] * well;
        return 1 + (x[0] * x[0]) + (well * well);
    }

    private static double Uphill(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double value = Wells(x, gradient);
        Vectors.Scale<double>(gradient, -1, gradient);
        return value;
    }

    [Solver, NoExamination]
    internal static partial class Bare;

    [Solver, Veto]
    internal static partial class Picky;

    [Component(Slot.Examination, typeof(Veto<>), "a veto")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class VetoAttribute : Attribute;

    internal struct Veto<T> : IExamination<T>
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        private NewtonExamination<T> _usual;

        public void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective, Occasion occasion)
            where TObjective : IObjective<T> => _usual.Examine(ref state, ref objective, occasion);

        public readonly bool Confirm<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> start, bool isModelSound)
            where TObjective : IObjective<T>
        {
            state.Stop(SolverStatus.Stalled, FormattableString.Invariant($"From {start[0]} to {state.AnchorValue:F3}."));
            return false;
        }
    }
}
