using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Records a trace, in the format that `Trace` reads.
public sealed partial class FormulaWork
{
    private GrowingBlock _links;
    private GrowingBlock _slopes;
    private int _traceLength;
    private int _traceLimit;
    private bool _isTraceCut;

    /// <summary>Adds a vertex to the trace, and returns its place.</summary>
    /// <param name="edges">How many of the links are places of other values. Each further one is a pair of those.</param>
    /// <param name="links">The places and the pairs.</param>
    /// <param name="slopes">A first derivative for each place, and a second one for each pair.</param>
    [MethodImpl(Compile.OutOfLine)]
    public double Trace(int edges, ReadOnlySpan<double> links, ReadOnlySpan<double> slopes) =>
        -Append(Authoring.Trace.Header(edges, links.Length), links, slopes, lanes: 1);

    /// <summary>Adds a vertex for each lane, and returns their places.</summary>
    /// <inheritdoc cref="Trace(int, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [MethodImpl(Compile.OutOfLine)]
    public Vector<double> Trace(int edges, ReadOnlySpan<Vector<double>> links, ReadOnlySpan<Vector<double>> slopes)
    {
        var header = Vector.Create(Authoring.Trace.Header(edges, links.Length));
        return Vector.Create<double>(-Append(header, links, slopes, Vector<double>.Count)) - Vector<double>.Indices;
    }

    /// <summary>Starts a trace that has some outputs, and gives up beyond a length.</summary>
    internal void StartTrace(int outputs, int limit)
    {
        _traceLength = Authoring.Trace.FirstVertex(outputs);
        _traceLimit = limit;
        _isTraceCut = false;
    }

    /// <summary>The links of the finished trace, or nothing if it became too long.</summary>
    internal ReadOnlySpan<double> EndTrace(ReadOnlySpan<double> outputPlaces)
    {
        var links = _links.Take<double>(_traceLength, ref _holdsMuch);
        links[..Authoring.Trace.FirstVertex(outputPlaces.Length)].Clear();
        outputPlaces.CopyTo(links[Authoring.Trace.FirstOutput..]);
        return _isTraceCut ? default : links;
    }

    /// <summary>The trace's slopes, and room after them up to a length.</summary>
    internal Span<double> TraceSlopes(int length) => _slopes.Take<double>(length, ref _holdsMuch);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Append<TItem>(TItem header, ReadOnlySpan<TItem> links, ReadOnlySpan<TItem> slopes, int lanes)
        where TItem : struct
    {
        int position = _traceLength, first = (int)((uint)position / (uint)lanes), end = first + 1 + links.Length;
        if (position > _traceLimit)
        {
            _isTraceCut = true;
            return position;
        }

        var linkRoom = _links.Take<TItem>(end, ref _holdsMuch)[first..];
        var slopeRoom = _slopes.Take<TItem>(end, ref _holdsMuch)[first..];
        linkRoom[0] = header;
        for (int k = 0; k < links.Length; k++)
        {
            linkRoom[k + 1] = links[k];
            slopeRoom[k + 1] = slopes[k];
        }

        _traceLength = end * lanes;
        return position;
    }
}
