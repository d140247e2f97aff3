using Composable.Tests.Solving;

namespace Composable.Tests.Formulas;

/// <summary>These measure the whole heap, so they run alone.</summary>
[Collection(nameof(ResourceTests))]
public partial class TapeMemoryTests
{
    /// <summary>Each step keeps at least one number, so the tape holds 32 MB or more.</summary>
    private const int Steps = 4_000_000;

    [Fact]
    public void A_long_tape_is_reused_between_evaluations_and_then_given_back()
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        double[] gradient = [0];
        Assert.InRange(Allocated(), Steps * sizeof(double), long.MaxValue);

        // A collection that is still running may take the tape once more.
        Assert.Contains(0, Enumerable.Range(0, 4).Select(_ => Allocated()));
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, Steps);

        // The fixed point of a = x·a + 1 is 1/(1 − x).
        Allocated();
        Assert.Equal(4, gradient[0], 1e-12);

        long Allocated()
        {
            long start = GC.GetAllocatedBytesForCurrentThread();
            new Recurrence(Steps).Evaluate([0.5], gradient);
            return GC.GetAllocatedBytesForCurrentThread() - start;
        }
    }

    [Objective]
    private readonly partial struct Recurrence(int steps)
    {
        public int Dimension => 1;

        public double Value(ReadOnlySpan<double> x)
        {
            double a = 0;
            for (int step = 0; step < steps; step++)
                a = (x[0] * a) + 1;

            return a;
        }
    }
}
