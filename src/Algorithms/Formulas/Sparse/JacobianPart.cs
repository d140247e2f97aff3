using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>The rows of a Jacobian that one trace gives: their pattern, and the plan for their values.</summary>
/// <param name="Plan">The plan for all entries, a row after another.</param>
/// <param name="Together">How many consecutive rows form a group, which share their columns.</param>
/// <param name="Starts">Where each group's columns start, and last their number.</param>
/// <param name="Columns">Each group's columns, ascending.</param>
internal sealed record JacobianPart(TracePlan Plan, int Together, int[] Starts, int[] Columns)
{
    public int Rows => (Starts.Length - 1) * Together;

    /// <summary>Plans the gradient of each output, or gives null if that takes more work than the limit.</summary>
    /// <param name="trace">The trace.</param>
    /// <param name="together">The size of a group.</param>
    /// <param name="earlier">A part for the same groups, whose pattern this one includes.</param>
    /// <param name="limit">The most steps and entries.</param>
    [MethodImpl(Compile.OutOfLine)]
    public static JacobianPart? Of(in Trace trace, int together, JacobianPart? earlier, int limit)
    {
        using var gradients = new TraceGradients(trace.Links.Length, limit);
        int[] starts = new int[(trace.Outputs / together) + 1], ends = new int[together + 1];
        using var asked = PooledList<int>.Cleared(starts.Length);
        for (int group = 0; group < starts.Length - 1; group++)
        {
            asked[group] = earlier is null && trace.IsBlock(group * together, together) ? 1 : together;
            for (int k = 0; k < asked[group]; k++)
                gradients.Want(trace, trace.PlaceOfOutput((group * together) + k), isKept: false);
        }

        gradients.KeepShared(trace);
        PooledList<int> columns = new(trace.Links.Length), sources = new(trace.Links.Length);
        for (int group = 0; group < starts.Length - 1 && !gradients.IsOver && sources.Count <= limit; group++)
        {
            foreach (int column in earlier is null ? default : earlier.ColumnsOf(group))
                columns.Add(column);

            gradients.Forget();
            for (int k = 0; k < asked[group]; k++)
            {
                gradients.Ask(trace, trace.PlaceOfOutput((group * together) + k));
                ends[k + 1] = gradients.Asked.Length;
                Include(gradients.Asked[ends[k]..], ref columns, starts[group]);
            }

            starts[group + 1] = columns.Count;
            for (int k = 0; k < asked[group]; k++)
                Spread(gradients.Asked[ends[k]..ends[k + 1]], columns.Items[starts[group]..], ref sources);

            for (int output = (group * together) + asked[group]; output < (group + 1) * together; output++)
                RepeatRow(ref sources, ends[1], trace.PlaceOfOutput(output - 1) - trace.PlaceOfOutput(output));
        }

        bool isOver = gradients.IsOver || sources.Count > limit;
        var part = isOver ? null : new JacobianPart(gradients.Finish(trace, sources.ToArray()), together, starts, columns.ToArray());
        columns.Dispose();
        sources.Dispose();
        return part;
    }

    /// <summary>Writes the pattern into a matrix's, from the row on whose start is the first of <paramref name="starts"/>.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void WritePattern(Span<int> starts, Span<int> columns)
    {
        int entry = starts[0], row = 0;
        for (int group = 0; group < Starts.Length - 1; group++)
        {
            for (int k = 0; k < Together; k++)
            {
                foreach (int column in ColumnsOf(group))
                    columns[entry++] = column;

                starts[++row] = entry;
            }
        }
    }

    /// <summary>Adds a gradient's variables to the ascending columns that end a list.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void Include(ReadOnlySpan<long> gradient, ref PooledList<int> columns, int first)
    {
        int known = columns.Count, next = first;
        foreach (long term in gradient)
        {
            int variable = TraceGradients.VariableOf(term);
            while (next < known && columns[next] < variable)
                next++;

            if (next == known || columns[next] != variable)
                columns.Add(variable);
        }

        if (known > first && columns.Count > known)
            MergeRuns(ref columns, first, known);
    }

    /// <summary>Merges the two ascending runs that end a list, from the top down, by way of a copy of the second.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void MergeRuns(ref PooledList<int> columns, int first, int middle)
    {
        int end = columns.Count;
        for (int k = middle; k < end; k++)
            columns.Add(columns[k]);

        int lower = middle - 1, upper = columns.Count - 1;
        for (int place = end - 1; upper >= end; place--)
            columns[place] = lower >= first && columns[lower] > columns[upper] ? columns[lower--] : columns[upper--];

        columns.Count = end;
    }

    /// <summary>Adds the position of the slope by each column, which is that of 0 where the gradient has none.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void Spread(ReadOnlySpan<long> gradient, ReadOnlySpan<int> columns, ref PooledList<int> sources)
    {
        int next = 0;
        foreach (int column in columns)
        {
            bool isUsed = next < gradient.Length && TraceGradients.VariableOf(gradient[next]) == column;
            sources.Add(isUsed ? TraceGradients.PositionOf(gradient[next++]) : Trace.Zero);
        }
    }

    /// <summary>Adds the next row of a block, whose slopes lie a fixed distance after those of the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RepeatRow(ref PooledList<int> sources, int width, int distance)
    {
        for (int k = 0; k < width; k++)
            sources.Add(sources[sources.Count - width] + distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> ColumnsOf(int group) => new(Columns, Starts[group], Starts[group + 1] - Starts[group]);
}
