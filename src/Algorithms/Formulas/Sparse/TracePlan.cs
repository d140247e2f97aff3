using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>The multiply-adds that turn a trace's slopes into entries of a matrix. It serves every trace that has the same links.</summary>
/// <param name="links">A copy of the links.</param>
/// <param name="steps">The steps. Each appends a number to the slopes.</param>
/// <param name="sources">The position of each entry among all those numbers.</param>
internal sealed class TracePlan(int[] links, TracePlan.Step[] steps, int[] sources)
{
    public int Entries => sources.Length;

    /// <summary>About how many operations it takes, with the recording.</summary>
    public long Work => (long)links.Length + steps.Length + sources.Length;

    public bool Serves(ReadOnlySpan<int> other) => other.SequenceEqual(links);

    /// <summary>The recorded slopes, with room for the steps.</summary>
    public Span<double> Numbers(FormulaWork work) => work.TraceSlopes(links.Length + steps.Length);

    /// <summary>Writes the entries, and tells whether all are finite.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Run(Span<double> numbers, Span<double> entries)
    {
        numbers[Trace.Zero] = 0;
        numbers[Trace.One] = 1;
        int next = links.Length;
        foreach (var step in steps)
        {
            // As in the careful kernels, 0 times anything is 0: a value that counts for nothing may have an infinite slope.
            double left = numbers[step.Left], right = numbers[step.Right], product = left * right;
            numbers[next++] = numbers[step.Addend] + (double.IsNaN(product) && (left == 0 || right == 0) ? 0 : product);
        }

        bool isFinite = true;
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = numbers[sources[k]];
            isFinite &= double.IsFinite(entries[k]);
        }

        return isFinite;
    }

    /// <summary>Left·Right + Addend, each by its position.</summary>
    internal readonly record struct Step(int Left, int Right, int Addend);
}
