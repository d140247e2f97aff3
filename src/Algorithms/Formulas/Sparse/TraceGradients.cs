using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>
/// Plans the sparse gradients of a trace's values. A gradient is a list of <i>terms</i>, each a variable and the position of the slope
/// by it. A vertex with several users gets its gradient once, going forwards. Others are walked backwards from their only user, so
/// both a long sum and a long recurrence take linear time.
/// </summary>
/// <param name="length">The length of the trace.</param>
/// <param name="limit">The most steps and terms.</param>
internal sealed class TraceGradients(int length, int limit)
{
    /// <summary>The users of each vertex, counted up to 2. Once it has a gradient, minus the index in <see cref="_kept"/> of that one's end.</summary>
    private readonly int[] _users = new int[length];
    private readonly List<TracePlan.Step> _steps = [];
    private readonly List<long> _keptTerms = [], _terms = [];
    private readonly List<int> _kept = [0];
    private readonly Stack<(int Vertex, int Weight)> _open = [];
    private bool _hasShared;

    /// <summary>Whether the work has gone beyond the limit, so that the plan is of no use.</summary>
    public bool IsOver => _steps.Count + _keptTerms.Count > limit;

    public static int VariableOf(long term) => (int)(term >> 32);

    public static int PositionOf(long term) => (int)term;

    public TracePlan Finish(in Trace trace, int[] sources) => new(trace.Links.ToArray(), [.. _steps], sources);

    /// <summary>The position of left·right + addend.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MultiplyAdd(int left, int right, int addend = Trace.Zero)
    {
        if (addend == Trace.Zero && (left == Trace.One || right == Trace.One))
            return left == Trace.One ? right : left;

        _steps.Add(new(left, right, addend));
        return length + _steps.Count - 1;
    }

    /// <summary>Notes that a value's gradient will be asked for: once, or else by way of <see cref="Kept"/>.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Want(in Trace trace, int place, bool isKept)
    {
        Use(place);
        if (isKept)
            Use(place);

        while (_open.TryPop(out var next))
        {
            for (int edge = trace.Edges(next.Vertex) - 1; edge >= 0; edge--)
                Use(trace.PlaceAt(trace.Link(next.Vertex, edge)));
        }
    }

    /// <summary>Plans the gradients of the vertices with several users. Each comes after those that it is computed from.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void KeepShared(in Trace trace)
    {
        for (int vertex = 0; _hasShared && vertex < length && !IsOver; vertex++)
        {
            if (_users[vertex] < 2)
                continue;

            _keptTerms.AddRange(Of(trace, -vertex));
            _users[vertex] = -_kept.Count;
            _kept.Add(_keptTerms.Count);
        }
    }

    /// <summary>The gradient of a variable, of a constant, or of a vertex that was wanted as kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<long> Kept(int place, ref long room)
    {
        if (place < 0)
            return KeptTerms(-place);

        room = Term(place - 1, Trace.One);
        return place == 0 ? default : new ReadOnlySpan<long>(ref room);
    }

    /// <summary>The gradient of a value that was wanted, by ascending variables. It lasts until the next call.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public ReadOnlySpan<long> Of(in Trace trace, int place)
    {
        _terms.Clear();
        Follow(place, Trace.One);
        while (_open.TryPop(out var next) && !IsOver)
        {
            for (int edge = 0, edges = trace.Edges(next.Vertex); edge < edges; edge++)
            {
                int link = trace.Link(next.Vertex, edge);
                if (trace.PlaceAt(link) is not 0 and var source)
                    Follow(source, MultiplyAdd(next.Weight, link));
            }
        }

        _open.Clear();
        return Merged(CollectionsMarshal.AsSpan(_terms));
    }

    private static long Term(int variable, int position) => ((long)variable << 32) | (uint)position;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Use(int place)
    {
        if (place >= 0)
            return;

        if (_users[-place] == 0)
            _open.Push((-place, Trace.One));
        else
            _hasShared = true;

        _users[-place] = Math.Min(_users[-place] + 1, 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(int place, int weight)
    {
        if (place > 0)
            _terms.Add(Term(place - 1, weight));
        else if (place < 0 && _users[-place] > 0)
            _open.Push((-place, weight));
        else if (place < 0)
            AddKept(-place, weight);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AddKept(int vertex, int weight)
    {
        foreach (long term in KeptTerms(vertex))
            _terms.Add(Term(VariableOf(term), MultiplyAdd(weight, PositionOf(term))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<long> KeptTerms(int vertex) => CollectionsMarshal.AsSpan(_keptTerms)[_kept[-_users[vertex] - 1].._kept[-_users[vertex]]];

    /// <summary>Sorts the terms, and adds up those of one variable.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private ReadOnlySpan<long> Merged(Span<long> terms)
    {
        terms.Sort();
        int count = 0;
        foreach (long term in terms)
        {
            if (count > 0 && VariableOf(terms[count - 1]) == VariableOf(term))
                terms[count - 1] = Term(VariableOf(term), MultiplyAdd(PositionOf(term), Trace.One, PositionOf(terms[count - 1])));
            else
                terms[count++] = term;
        }

        return terms[..count];
    }
}
