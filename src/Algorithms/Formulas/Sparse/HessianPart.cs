using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// What one trace adds to the lower triangle of a Hessian: Σ weight(v)·∂²v/∂a∂b·∇a∇bᵀ over its vertices v and their pairs a and b,
/// where weight(v) is the slope of the outputs' weighted sum by v. Several terms may belong to one entry.
/// </summary>
/// <param name="Plan">The plan for the terms.</param>
/// <param name="Cells">Each term's row in the upper half, and its column in the lower.</param>
internal sealed record HessianPart(TracePlan Plan, long[] Cells)
{
    /// <summary>The terms at the latest point.</summary>
    public double[] Terms { get; } = new double[Cells.Length];

    /// <summary>Each term's entry in <see cref="Home"/>.</summary>
    public int[] Entries { get; } = new int[Cells.Length];

    /// <summary>The matrix in which the entries were looked up.</summary>
    public SparseRows? Home { get; set; }

    /// <summary>Plans the terms, or gives null if that takes more work than the limit.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static HessianPart? Of(in Trace trace, int limit)
    {
        var gradients = new TraceGradients(trace.Links.Length, limit);
        int[] weights = Weights(trace, gradients);
        gradients.KeepShared(trace);
        List<long> cells = [];
        List<int> sources = [];
        long firstRoom = 0, secondRoom = 0;
        for (int vertex = 0; vertex < weights.Length; vertex++)
        {
            if (weights[vertex] == Trace.Zero)
                continue;

            for (int pair = trace.Edges(vertex); pair < trace.Count(vertex); pair++)
            {
                if (gradients.IsOver)
                    return null;

                var (a, b, isSquare) = trace.Pair(vertex, pair);
                ReadOnlySpan<long> first = gradients.Kept(a, ref firstRoom), second = gradients.Kept(b, ref secondRoom);
                if (cells.Count + ((long)first.Length * second.Length / (isSquare ? 2 : 1)) > limit)
                    return null;

                AddProducts(gradients, gradients.MultiplyAdd(weights[vertex], trace.Link(vertex, pair)), first, second, isSquare, cells, sources);
            }
        }

        return gradients.IsOver ? null : new(gradients.Finish(trace, [.. sources]), [.. cells]);
    }

    /// <summary>Plans a reverse sweep, and gives the position of each vertex's weight. It is that of 0 if no output uses the vertex.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static int[] Weights(in Trace trace, TraceGradients gradients)
    {
        int[] weights = new int[trace.Links.Length];
        for (int output = 0; output < trace.Outputs; output++)
        {
            if (trace.PlaceOfOutput(output) is < 0 and var place)
                weights[-place] = gradients.MultiplyAdd(Trace.FirstOutput + output, Trace.One, weights[-place]);
        }

        for (int vertex = weights.Length - 1; vertex > 0; vertex--)
        {
            if (weights[vertex] == Trace.Zero)
                continue;

            int edges = trace.Edges(vertex);
            for (int edge = 0; edge < edges; edge++)
            {
                if (trace.PlaceAt(trace.Link(vertex, edge)) is < 0 and var place)
                    weights[-place] = gradients.MultiplyAdd(weights[vertex], trace.Link(vertex, edge), weights[-place]);
            }

            for (int pair = edges; pair < trace.Count(vertex); pair++)
            {
                var (a, b, _) = trace.Pair(vertex, pair);
                gradients.Want(trace, a, isKept: true);
                gradients.Want(trace, b, isKept: true);
            }
        }

        return weights;
    }

    /// <summary>Adds the lower triangle of factor·aaᵀ, or of factor·(abᵀ + baᵀ).</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void AddProducts(
        TraceGradients gradients, int factor, ReadOnlySpan<long> a, ReadOnlySpan<long> b, bool isSquare, List<long> cells, List<int> sources)
    {
        for (int k = 0; k < a.Length; k++)
        {
            int i = TraceGradients.VariableOf(a[k]), scaled = gradients.MultiplyAdd(factor, TraceGradients.PositionOf(a[k]));
            foreach (long term in isSquare ? b[..(k + 1)] : b)
            {
                int j = TraceGradients.VariableOf(term), product = gradients.MultiplyAdd(scaled, TraceGradients.PositionOf(term));
                cells.Add(((long)Math.Max(i, j) << 32) | (uint)Math.Min(i, j));
                sources.Add(i == j && !isSquare ? gradients.MultiplyAdd(product, Trace.One, product) : product);
            }
        }
    }
}
