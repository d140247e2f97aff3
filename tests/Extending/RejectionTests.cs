using System.Numerics;

namespace Composable.Tests.Extending;

/// <summary>A trust region takes a step back and keeps what the metric has learnt.</summary>
public partial class RejectionTests
{
    private static readonly double[] Start = [-1.2, 1];

    [Fact]
    public void A_trust_region_converges_without_a_restart()
    {
        var (result, values, _) = Run(undoes: false);
        Assert.Equal(SolverStatus.Converged, result.Status);
        Assert.All(result.Point, value => Assert.Equal(1, value, 1e-6));
        Assert.Equal(0, result.Restarts);

        // A step that is taken back shows as the same value twice.
        Assert.Contains(values.Zip(values.Skip(1)), pair => pair.First == pair.Second);
        Assert.Equal(values.OrderDescending(), values);
    }

    [Fact]
    public void The_direction_after_a_rejection_is_the_same_since_the_pairs_are_kept()
    {
        var retries = Retries(Run(undoes: false).Trials);
        Assert.NotEmpty(retries);
        Assert.All(retries, retry => Assert.Equal(1, retry, 1e-9));
    }

    [Fact]
    public void The_direction_after_an_undo_is_another_since_the_pairs_are_cleared()
    {
        var (result, _, trials) = Run(undoes: true);
        Assert.NotEqual(0, result.Restarts);
        Assert.Contains(Retries(trials), cosine => cosine < 0.99);
    }

    /// <summary>The cosine of the angle between each two moves in a row that start from one anchor.</summary>
    private static List<double> Retries(List<(Vec Anchor, Vec Move)> trials) =>
    [
        .. from pair in trials.Zip(trials.Skip(1))
           where pair.First.Anchor.Equals(pair.Second.Anchor)
           select pair.First.Move.Normalize(2) * pair.Second.Move.Normalize(2),
    ];

    private static (SolverResult<double> Result, List<double> Values, List<(Vec Anchor, Vec Move)> Trials) Run(bool undoes)
    {
        List<double> values = [];
        List<(Vec, Vec)> trials = [];
        Vec? anchor = null;
        var options = new TrustRegionSolver.Options
        {
            Undoes = undoes,
            PointObserver = (progress, point) =>
            {
                values.Add(progress.Value);
                anchor = point.ToVec();
                return true;
            },
        };

        double Objective(ReadOnlySpan<double> point, Span<double> gradient)
        {
            // The first evaluation after a report is the step's; later ones are the stopping test's.
            if (anchor is not null)
                trials.Add((anchor, point.ToVec() - anchor));
            anchor = null;
            return Functions.Rosenbrock(point, gradient);
        }

        return (TrustRegionSolver.Minimize(Objective, Start, options), values, trials);
    }

    [Solver, Lbfgs, TrustRegion]
    private static partial class TrustRegionSolver;

    [Component(Slot.Step, typeof(TrustRegion<>), "a trust region")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class TrustRegionAttribute : Attribute
    {
        [Setting(false, Option = "Undoes")]
        public bool Undoes { get; set; }
    }

    [Requires(typeof(IExactEstimator), "it compares values")]
    internal struct TrustRegion<T>(bool undoes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private double _radius = 1;

        [Hook(Stage.Move)]
        public void Move<TObjective>(ref SolverState<T> state, ref TObjective objective)
            where TObjective : IObjective<T>
        {
            double length = Vectors.Norm<T>(state.Direction);
            state.StepSize = Math.Min(1, _radius / length);
            Vectors.AddScaled(state.Point, state.StepSize, state.Direction);
            state.Evaluate(ref objective);
            if (state.Value <= state.AnchorValue)
            {
                _radius *= 2;
                return;
            }

            _radius = state.StepSize * length / 4;
            if (undoes)
                state.Undo();
            else
                state.Reject();
        }
    }
}
