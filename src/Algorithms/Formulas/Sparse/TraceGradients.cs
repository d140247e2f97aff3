using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// Plans the sparse gradients of a trace's values. A gradient is a list of <i>terms</i>, each a variable and the position of the slope
/// by it. A vertex with several users gets its gradient once, going forwards. Others are walked backwards from their only user, so
/// both a long sum and a long recurrence take linear time.
/// </summary>
/// <param name="length">The length of the trace.</param>
/// <param name="limit">The most steps and terms.</param>
internal sealed class TraceGradients(int length, int limit) : IDisposable
{
    /// <summary>Up to this many terms are sorted by insertion. They often come in order.</summary>
    private const int ShortGradient = 32;

    /// <summary>The users of each vertex, counted up to 2. Once it has a gradient, minus the index in <see cref="_keptEnds"/> of its end.</summary>
    private readonly PooledList<int> _users = PooledList<int>.Cleared(length);
    private PooledList<int> _keptEnds = PooledList<int>.Cleared(1);
    private PooledList<TracePlan.Step> _steps = new(length);

    /// <summary>The gradients that are kept, and then those that the caller has asked for.</summary>
    private PooledList<long> _terms = new(length);

    /// <summary>The vertices that are still to be visited, each with the position of its weight as if it were a term.</summary>
    private PooledList<long> _open = new(ShortGradient);
    private bool _hasShared;

    /// <summary>Whether the work has gone beyond the limit, so that the plan is of no use.</summary>
    public bool IsOver
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _steps.Count + _terms.Count > limit;
    }

    /// <summary>The terms since <see cref="Forget"/>.</summary>
    public ReadOnlySpan<long> Asked
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _terms.Items[_keptEnds[_keptEnds.Count - 1]..];
    }

    public static int VariableOf(long term) => (int)(term >> 32);

    public static int PositionOf(long term) => (int)term;

    public TracePlan Finish(in Trace trace, int[] sources) => new(trace.Links.ToArray(), _steps.ToArray(), sources);

    public void Dispose()
    {
        _users.Dispose();
        _keptEnds.Dispose();
        _steps.Dispose();
        _terms.Dispose();
        _open.Dispose();
    }

    /// <summary>The position of left·right + addend.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MultiplyAdd(int left, int right, int addend = Trace.Zero)
    {
        if (addend == Trace.Zero && (left == Trace.One || right == Trace.One))
            return left == Trace.One ? right : left;

        _steps.Add(new(left, right, addend));
        return length + _steps.Count - 1;
    }

    /// <summary>Notes that a value's gradient will be asked for: once by <see cref="Ask"/>, or else by way of <see cref="Kept"/>.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Want(in Trace trace, int place, bool isKept)
    {
        Use(place);
        if (isKept)
            Use(place);

        while (_open.Count > 0)
        {
            int vertex = VariableOf(_open[--_open.Count]);
            for (int edge = trace.Edges(vertex) - 1; edge >= 0; edge--)
                Use(trace.PlaceAt(trace.Link(vertex, edge)));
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

            Ask(trace, -vertex);
            _users[vertex] = -_keptEnds.Count;
            _keptEnds.Add(_terms.Count);
        }
    }

    /// <summary>The gradient of a variable, of a constant, or of a vertex that was wanted as kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<long> Kept(int place, ref long room)
    {
        if (place < 0)
            return _terms.Items[_keptEnds[-_users[-place] - 1].._keptEnds[-_users[-place]]];

        room = Term(place - 1, Trace.One);
        return place == 0 ? default : new ReadOnlySpan<long>(ref room);
    }

    /// <summary>Adds the gradient of a value that was wanted to <see cref="Asked"/>, by ascending variables.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Ask(in Trace trace, int place)
    {
        int first = _terms.Count;
        Follow(place, Trace.One);
        while (_open.Count > 0 && !IsOver)
        {
            long next = _open[--_open.Count];
            int vertex = VariableOf(next), weight = PositionOf(next);
            for (int edge = 0, edges = trace.Edges(vertex); edge < edges; edge++)
            {
                int link = trace.Link(vertex, edge);
                if (trace.PlaceAt(link) is not 0 and var source)
                    Follow(source, MultiplyAdd(weight, link));
            }
        }

        _open.Count = 0;
        _terms.Count = first + Merge(_terms.Items[first..]);
    }

    /// <summary>Drops the gradients that were asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Forget() => _terms.Count = _keptEnds[_keptEnds.Count - 1];

    private static long Term(int variable, int position) => ((long)variable << 32) | (uint)position;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sort(Span<long> terms)
    {
        if (terms.Length > ShortGradient)
        {
            terms.Sort();
            return;
        }

        for (int sorted = 1; sorted < terms.Length; sorted++)
        {
            long term = terms[sorted];
            int place = sorted;
            for (; place > 0 && terms[place - 1] > term; place--)
                terms[place] = terms[place - 1];

            terms[place] = term;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Use(int place)
    {
        if (place >= 0)
            return;

        if (_users[-place] == 0)
            _open.Add(Term(-place, Trace.One));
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
            _open.Add(Term(-place, weight));
        else if (place < 0)
            AddKept(-_users[-place], weight);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AddKept(int kept, int weight)
    {
        for (int k = _keptEnds[kept - 1]; k < _keptEnds[kept]; k++)
            _terms.Add(Term(VariableOf(_terms[k]), MultiplyAdd(weight, PositionOf(_terms[k]))));
    }

    /// <summary>Sorts the terms, adds up those of one variable, and returns how many are left.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private int Merge(Span<long> terms)
    {
        Sort(terms);
        int count = 0;
        foreach (long term in terms)
        {
            if (count > 0 && VariableOf(terms[count - 1]) == VariableOf(term))
                terms[count - 1] = Term(VariableOf(term), MultiplyAdd(PositionOf(term), Trace.One, PositionOf(terms[count - 1])));
            else
                terms[count++] = term;
        }

        return count;
    }
}
