using System.Numerics;

namespace Composable.Tests.Extending;

/// <summary>Two threads stand for two processes, with a user's own objective and a user's own stopping test.</summary>
public partial class BallotTests
{
    private const int Members = 2, LastWanted = 4;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task One_observer_stops_both_an_epoch_later(int asker)
    {
        var results = await Run(member => new() { Observer = progress => member != asker || progress.Iterations != LastWanted });
        Assert.All(results, result => Assert.Equal((SolverStatus.StoppedByObserver, LastWanted + 1L), (result.Status, result.Iterations)));
    }

    [Fact]
    public async Task One_token_cancels_both()
    {
        using var source = new CancellationTokenSource();
        await source.CancelAsync();
        var results = await Run(member => new() { CancellationToken = member == 0 ? source.Token : default });
        Assert.All(results, result => Assert.Equal(SolverStatus.Cancelled, result.Status));
    }

    [Fact]
    public async Task One_time_limit_ends_both() => Assert.All(
        await Run(member => new() { MaxTime = member == 1 ? TimeSpan.Zero : null }),
        result => Assert.Equal(SolverStatus.TimeLimit, result.Status));

    [Fact]
    public async Task Without_a_vote_both_converge()
    {
        var results = await Run(_ => new());
        Assert.All(results, result => Assert.Equal(SolverStatus.Converged, result.Status));
        Assert.All(results[0].Point, value => Assert.Equal(1, value, 1e-4));
    }

    private static async Task<SolverResult<double>[]> Run(Func<int, SharedSolver.Options> options)
    {
        using var barrier = new Barrier(Members);
        double[][] messages = new double[Members][];
        var results = await Task.WhenAll(Enumerable.Range(0, Members).Select(member => Task.Factory.StartNew(
            () => SharedSolver.Minimize<double, Share>(new Share(member, messages, barrier), [-1.2, 1, -1.2, 1], options(member)),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));

        Assert.Equal(results[0].Point, results[1].Point);
        Assert.Equal(results[0].Passes, results[1].Passes);
        return results;
    }

    [Solver, SmallGradient]
    private static partial class SharedSolver;

    [Component(Slot.Stopping, typeof(SmallGradient<>), "a small gradient")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class SmallGradientAttribute : Attribute;

    internal readonly struct SmallGradient<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [Hook(Stage.Test)]
        public static void Test(ref SolverState<T> state)
        {
            if (state.GradientNorm < 1e-6)
                state.Stop(SolverStatus.Converged);
        }
    }

    /// <summary>Each member has Rosenbrock's function of two of the variables, and sends its gradient, value and vote.</summary>
    private readonly struct Share(int member, double[][] messages, Barrier barrier) : IObjective<double>, ISharedObjective
    {
        /// <summary>A member that has been left alone fails the test rather than hang it.</summary>
        private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

        public int Dimension => 2 * Members;

        public StopBallot Ballot { get; } = new();

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
        {
            double[] own = messages[member] = new double[Dimension + 2];
            own[^2] = Functions.Rosenbrock(point.Slice(2 * member, 2), own.AsSpan(2 * member, 2));
            own[^1] = Ballot.Vote;
            Assert.True(barrier.SignalAndWait(Patience));
            double[] sums = [.. messages[0].Zip(messages[1], (first, second) => first + second)];
            Assert.True(barrier.SignalAndWait(Patience));

            Ballot.Count(sums[^1]);
            sums.AsSpan(0, Dimension).CopyTo(gradient);
            return sums[^2];
        }
    }
}
