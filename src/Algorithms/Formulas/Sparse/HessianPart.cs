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
        using var gradients = new TraceGradients(trace.Links.Length, limit);
        using var weights = PooledList<int>.Cleared(trace.Links.Length);
        FindWeights(trace, gradients, weights.Items);
        gradients.KeepShared(trace);
        PooledList<long> cells = new(trace.Links.Length);
        PooledList<int> sources = new(trace.Links.Length);
        bool fits = !gradients.IsOver && AddPairs(trace, gradients, weights.Items, limit, ref cells, ref sources);
        var part = fits ? new HessianPart(gradients.Finish(trace, sources.ToArray()), cells.ToArray()) : null;
        cells.Dispose();
        sources.Dispose();
        return part;
    }

    /// <summary>Plans the terms of every pair, and tells whether they stay within the limit.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static bool AddPairs(
        in Trace trace, TraceGradients gradients, ReadOnlySpan<int> weights, int limit, ref PooledList<long> cells, ref PooledList<int> sources)
    {
        long firstRoom = 0, secondRoom = 0;
        for (int vertex = 0; vertex < weights.Length; vertex++)
        {
            if (weights[vertex] == Trace.Zero)
                continue;

            for (int pair = trace.Edges(vertex); pair < trace.Count(vertex); pair++)
            {
                var (a, b, isSquare) = trace.Pair(vertex, pair);
                ReadOnlySpan<long> first = gradients.Kept(a, ref firstRoom), second = gradients.Kept(b, ref secondRoom);
                if (cells.Count + ((long)first.Length * second.Length / (isSquare ? 2 : 1)) > limit)
                    return false;

                int factor = gradients.MultiplyAdd(weights[vertex], trace.Link(vertex, pair));
                AddProducts(gradients, factor, first, second, isSquare, ref cells, ref sources);
            }
        }

        return true;
    }

    /// <summary>Plans a reverse sweep, and writes the position of each vertex's weight. It stays that of 0 if no output uses the vertex.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void FindWeights(in Trace trace, TraceGradients gradients, Span<int> weights)
    {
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
    }

    /// <summary>Adds the lower triangle of factor·aaᵀ, or of factor·(abᵀ + baᵀ).</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void AddProducts(
        TraceGradients gradients,
        int factor,
        ReadOnlySpan<long> a,
        ReadOnlySpan<long> b,
        bool isSquare,
        ref PooledList<long> cells,
        ref PooledList<int> sources)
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
