using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// Adds up the diagonals of a trace's Hessians in one pass backwards (Becker and LeCun 1989). A vertex v hands each value a that it is
/// computed from a slope g(v)·∂v/∂a and a curvature h(v)·(∂v/∂a)² + g(v)·∂²v/∂a². That is exact if a variable reaches the output along
/// one path of vertices, as in sums and products of picked variables. It leaves out the terms between two paths.
/// </summary>
internal ref struct DiagonalPass
{
    /// <summary>A header has no room for more edges.</summary>
    private const int MostEdges = 64;

    private readonly Span<Entry> _entries;
    private Span<Adjoint> _adjoints;
    private Span<int> _vertices;
    private Trace _trace;

    /// <param name="entries">The sums, one for each variable.</param>
    public DiagonalPass(Span<Entry> entries) => _entries = entries;

    /// <summary>How often a row had a slope along a variable but no curvature, less how often it had a curvature.</summary>
    public long Flatness { get; private set; }

    /// <summary>Finds the vertices of a trace, and clears their adjoints.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Start(Trace trace, FormulaWork work)
    {
        var vertices = work.Take<int>(SweepBlock.Rows, trace.Links.Length / trace.Stride);
        var adjoints = work.Take<Adjoint>(SweepBlock.Columns, trace.Links.Length);
        int count = 0;
        for (int vertex = Trace.FirstVertex(trace.Outputs); vertex < adjoints.Length; vertex = trace.Link(vertex, trace.Count(vertex)))
        {
            vertices[count++] = vertex;
            for (int lane = 0; lane < trace.Stride; lane++)
                adjoints[vertex + lane] = default;
        }

        _trace = trace;
        _adjoints = adjoints;
        _vertices = vertices[..count];
    }

    /// <summary>Sets the first and second derivative of the sum by an output.</summary>
    [MethodImpl(Compile.Inline)]
    public void Seed(int output, double slope, double curvature) =>
        Flatness += Hand(_adjoints, _entries, _trace.PlaceOfOutput(output), slope, curvature);

    [MethodImpl(Compile.OutOfLine)]
    public void Run(ReadOnlySpan<double> slopes)
    {
        var trace = _trace;
        var adjoints = _adjoints;
        var entries = _entries;
        Span<double> seconds = stackalloc double[MostEdges];
        seconds.Clear();
        long flatness = 0;
        for (int index = _vertices.Length - 1; index >= 0; index--)
        {
            int first = _vertices[index], edges = trace.Edges(first), count = trace.Count(first);
            for (int vertex = first; vertex < first + trace.Stride; vertex++)
            {
                // A lane that was not running has no adjoint, and may hold anything.
                var (slope, curvature) = adjoints[vertex];
                if (slope == 0 && curvature == 0)
                    continue;

                for (int pair = edges; pair < count; pair++)
                {
                    var (a, b) = trace.EdgesOfPair(vertex, pair);
                    if (trace.Links[trace.Link(vertex, a)] == trace.Links[trace.Link(vertex, b)])
                        seconds[a] += (a == b ? 1 : 2) * slopes[trace.Link(vertex, pair)];
                }

                for (int edge = 0, link = trace.Link(vertex, 0); edge < edges; edge++, link += trace.Stride)
                {
                    double factor = slopes[link], own = (curvature * factor * factor) + (slope * seconds[edge]);
                    seconds[edge] = 0;
                    flatness += Hand(adjoints, entries, trace.PlaceAt(link), slope * factor, own);
                }
            }
        }

        Flatness += flatness;
    }

    /// <summary>Adds to a vertex or a variable, and returns the change of <see cref="Flatness"/>.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Hand(Span<Adjoint> adjoints, Span<Entry> entries, int place, double slope, double curvature)
    {
        if (place < 0)
        {
            ref var adjoint = ref adjoints[-place];
            adjoint.Slope += slope;
            adjoint.Curvature += curvature;
            return 0;
        }

        if (place == 0 || curvature == 0)
            return place > 0 && slope != 0 ? 1 : 0;

        ref var entry = ref entries[place - 1];
        entry.Sum += Math.Abs(curvature);
        entry.Count++;
        return -1;
    }

    /// <summary>A variable's curvature, and the number of its terms.</summary>
    internal record struct Entry(double Sum, double Count);

    /// <summary>The first and second derivative of the sum by a vertex.</summary>
    private record struct Adjoint(double Slope, double Curvature);
}
