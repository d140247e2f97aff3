using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Records a trace, in the format that `Trace` reads.
public sealed partial class FormulaWork
{
    private GrowingBlock _vertex;
    private GrowingBlock _links;
    private GrowingBlock _slopes;
    private int _traceLength;
    private int _traceLimit;
    private bool _isTraceCut;

    /// <summary>Room for a vertex's links, each followed by its slope.</summary>
    [MethodImpl(Compile.Inline)]
    public Span<TNumber> Vertex<TNumber>(int links)
        where TNumber : struct => _vertex.Take<TNumber>(2 * links, ref _holdsMuch);

    /// <summary>Adds a vertex to the trace, and returns its place.</summary>
    /// <param name="edges">How many of the links are places of other values. Each further one is a pair of those.</param>
    /// <param name="vertex">Each place with a first derivative, and then each pair with a second one.</param>
    [MethodImpl(Compile.OutOfLine)]
    public double Trace(int edges, ReadOnlySpan<double> vertex)
    {
        int links = vertex.Length / 2, position = Append(links + 1);
        var linkRoom = _links.Take<int>(position + links + 1, ref _holdsMuch)[position..];
        var slopeRoom = _slopes.Take<double>(position + links + 1, ref _holdsMuch)[position..];
        linkRoom[0] = Authoring.Trace.Header(edges, links);
        for (int k = 0; k < links; k++)
        {
            linkRoom[k + 1] = double.ConvertToIntegerNative<int>(vertex[2 * k]);
            slopeRoom[k + 1] = vertex[(2 * k) + 1];
        }

        return -position;
    }

    /// <summary>Adds a vertex for each lane, and returns their places.</summary>
    /// <inheritdoc cref="Trace(int, ReadOnlySpan{double})"/>
    [MethodImpl(Compile.OutOfLine)]
    public Vector<double> Trace(int edges, ReadOnlySpan<Vector<double>> vertex)
    {
        // A vector of integers has twice the lanes. Its upper half goes where the next link will.
        int links = vertex.Length / 2, lanes = Vector<double>.Count, length = (links + 1) * lanes, position = Append(length);
        ref int link = ref _links.Take<int>(position + length + lanes, ref _holdsMuch)[position];
        ref double slope = ref _slopes.Take<double>(position + length, ref _holdsMuch)[position];
        Vector.Create(Authoring.Trace.Header(edges, links)).StoreUnsafe(ref link);
        for (int k = 0; k < links; k++)
        {
            Elementary.ToIntegers(vertex[2 * k]).StoreUnsafe(ref link, (nuint)((k + 1) * lanes));
            vertex[(2 * k) + 1].StoreUnsafe(ref slope, (nuint)((k + 1) * lanes));
        }

        return Vector.Create<double>(-position) - Vector<double>.Indices;
    }

    /// <summary>Starts a trace that has some outputs, and gives up beyond a length.</summary>
    internal void StartTrace(int outputs, int limit)
    {
        _traceLength = Authoring.Trace.FirstVertex(outputs);
        _traceLimit = limit;
        _isTraceCut = false;
    }

    /// <summary>The links of the finished trace, or nothing if it became too long.</summary>
    [MethodImpl(Compile.OutOfLine)]
    internal ReadOnlySpan<int> EndTrace(ReadOnlySpan<double> outputPlaces)
    {
        var links = _links.Take<int>(_traceLength, ref _holdsMuch);
        links[..Authoring.Trace.FirstVertex(outputPlaces.Length)].Clear();
        for (int output = 0; output < outputPlaces.Length; output++)
            links[Authoring.Trace.FirstOutput + output] = double.ConvertToIntegerNative<int>(outputPlaces[output]);

        return _isTraceCut ? default : links;
    }

    /// <summary>The trace's slopes, and room after them up to a length.</summary>
    internal Span<double> TraceSlopes(int length) => _slopes.Take<double>(length, ref _holdsMuch);

    /// <summary>The position for a vertex. Beyond the limit each takes the place of the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Append(int length)
    {
        int position = _traceLength;
        _isTraceCut = position > _traceLimit;
        _traceLength += _isTraceCut ? 0 : length;
        return position;
    }
}
