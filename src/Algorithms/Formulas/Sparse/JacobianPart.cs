using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>The rows of a Jacobian that one trace gives: their pattern, and the plan for their values.</summary>
internal sealed record JacobianPart(TracePlan Plan, int[] Starts, int[] Columns)
{
    /// <summary>Plans the gradient of each output, or gives null if that takes more work than the limit.</summary>
    /// <param name="trace">The trace.</param>
    /// <param name="together">How many outputs in a row get the same columns.</param>
    /// <param name="earlier">A part for the same outputs, whose pattern this one includes.</param>
    /// <param name="limit">The most steps and entries.</param>
    [MethodImpl(Compile.OutOfLine)]
    public static JacobianPart? Of(in Trace trace, int together, JacobianPart? earlier, int limit)
    {
        var gradients = new TraceGradients(trace.Links.Length, limit);
        for (int output = 0; output < trace.Outputs; output++)
            gradients.Want(trace, trace.PlaceOfOutput(output), isKept: false);

        gradients.KeepShared(trace);
        int[] starts = new int[trace.Outputs + 1];
        List<int> columns = new(trace.Links.Length), sources = new(trace.Links.Length), shared = [], ends = [];
        List<long> terms = [];
        for (int first = 0; first < trace.Outputs && !gradients.IsOver && columns.Count <= limit; first += together)
        {
            terms.Clear();
            ends.Clear();
            shared.Clear();
            shared.AddRange(earlier is null ? [] : earlier.Columns.AsSpan(earlier.Starts[first]..earlier.Starts[first + 1]));
            for (int output = first; output < first + together; output++)
            {
                var gradient = gradients.Of(trace, trace.PlaceOfOutput(output));
                Include(shared, gradient);
                terms.AddRange(gradient);
                ends.Add(terms.Count);
            }

            for (int k = 0; k < together; k++)
            {
                Spread(CollectionsMarshal.AsSpan(terms)[(k == 0 ? 0 : ends[k - 1])..ends[k]], shared, sources);
                columns.AddRange(CollectionsMarshal.AsSpan(shared));
                starts[first + k + 1] = columns.Count;
            }
        }

        return gradients.IsOver || columns.Count > limit ? null : new(gradients.Finish(trace, [.. sources]), starts, [.. columns]);
    }

    /// <summary>Adds a gradient's variables to some ascending columns.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void Include(List<int> columns, ReadOnlySpan<long> gradient)
    {
        int known = columns.Count, next = 0;
        foreach (long term in gradient)
        {
            int variable = TraceGradients.VariableOf(term);
            while (next < known && columns[next] < variable)
                next++;

            if (next == known || columns[next] != variable)
                columns.Add(variable);
        }

        if (known > 0 && columns.Count > known)
            CollectionsMarshal.AsSpan(columns).Sort();
    }

    /// <summary>Adds the position of the slope by each column, which is 0 where the gradient has none.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void Spread(ReadOnlySpan<long> gradient, List<int> columns, List<int> sources)
    {
        int next = 0;
        foreach (int column in CollectionsMarshal.AsSpan(columns))
        {
            bool isUsed = next < gradient.Length && TraceGradients.VariableOf(gradient[next]) == column;
            sources.Add(isUsed ? TraceGradients.PositionOf(gradient[next++]) : Trace.Zero);
        }
    }
}
