using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// What a kernel recorded of how its outputs follow from the variables. It has a <i>link</i> and a <i>slope</i> at each position.
/// </summary>
/// <remarks>
/// A value's <i>place</i> is j + 1 for variable j, 0 for a constant, and minus its position for a vertex. The links start with the
/// outputs' places. A vertex is a header, then an <i>edge</i> for each value that it is computed from, with that value's place and
/// the slope by it, then a <i>pair</i> of edges for each second derivative. These stand a stride apart, between those of other lanes.
/// </remarks>
internal readonly ref struct Trace(ReadOnlySpan<int> links, int outputs, int stride, int dimension)
{
    /// <summary>The positions whose slopes are the constants 0 and 1.</summary>
    public const int Zero = 0, One = 1;

    /// <summary>The position of the first output, whose slope is its weight.</summary>
    public const int FirstOutput = 2;

    /// <summary>The pair of the edges a and b has the link a·<c>PairBase</c> + b, and a header is edges + <c>PairBase</c>·links.</summary>
    private const int PairBase = 64;

    /// <summary>The most lanes of any vector.</summary>
    private const int Alignment = 8;

    public ReadOnlySpan<int> Links { get; } = links;

    public int Outputs => outputs;

    public int Dimension => dimension;

    /// <summary>The lanes that were recorded together. Their vertices stand side by side.</summary>
    public int Stride => stride;

    public static int Header(int edges, int links) => edges + (PairBase * links);

    public static int FirstVertex(int outputs) => (FirstOutput + outputs + Alignment - 1) & -Alignment;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOfOutput(int output) => PlaceAt(FirstOutput + output);

    /// <summary>The place that an edge leads to. A lane that was not running may name a variable that there is not, as a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceAt(int position) => Links[position] is var place && place <= dimension ? place : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Edges(int vertex) => Links[vertex] & (PairBase - 1);

    /// <summary>The number of a vertex's edges and pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Count(int vertex) => Links[vertex] / PairBase;

    /// <summary>The position of a vertex's edge or pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Link(int vertex, int index) => vertex + ((index + 1) * stride);

    /// <summary>Whether some consecutive outputs are vertices with the same edges, each to a variable of its own. Most measurements are.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool IsBlock(int firstOutput, int count)
    {
        int first = -PlaceOfOutput(firstOutput);
        for (int output = firstOutput; output < firstOutput + count; output++)
        {
            if (PlaceOfOutput(output) >= 0 || Links[-PlaceOfOutput(output)] != Links[first])
                return false;
        }

        for (int edge = 0; count > 1 && edge < Edges(first); edge++)
        {
            int place = PlaceAt(Link(first, edge));
            bool isAlike = place > 0;
            for (int other = 0; other < edge; other++)
                isAlike &= Links[Link(first, other)] != place;

            for (int output = firstOutput + 1; output < firstOutput + count; output++)
                isAlike &= Links[Link(-Links[FirstOutput + output], edge)] == place;

            if (!isAlike)
                return false;
        }

        return true;
    }

    /// <summary>The places of the two values by which a pair is a second derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Second, bool IsSquare) Pair(int vertex, int index)
    {
        var (a, b) = EdgesOfPair(vertex, index);
        return (PlaceAt(Link(vertex, a)), PlaceAt(Link(vertex, b)), a == b);
    }

    /// <summary>The indices of the edges to those two values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Second) EdgesOfPair(int vertex, int index)
    {
        uint link = (uint)Links[Link(vertex, index)];
        return ((int)(link / PairBase), (int)(link % PairBase));
    }
}
