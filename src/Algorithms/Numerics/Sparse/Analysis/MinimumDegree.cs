using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Approximate minimum degree (Amestoy, Davis and Duff 1996). An eliminated node becomes an element, which stands for the clique of its
/// neighbours, so the graph never grows. Nodes are ranked by the fill that their degree implies, less the clique that they last joined
/// (Rothberg and Eisenstat 1998), over the root of their size. That saves a third of the flops on a cubic grid.
/// </summary>
internal ref struct MinimumDegree
{
    /// <summary>The interruption is looked at once in this many pivots.</summary>
    private const int PivotsBetweenChecks = 256;

    private const int None = -1;

    private readonly Node[] _nodes;

    // A variable's list has its elements and then its neighbours, and stays in place. The elements' lists follow those.
    private readonly int[] _lists;
    private readonly int[] _firstOfRank, _firstOfHash, _pivots, _order;
    private readonly int _elementsStart;
    private int _listsEnd, _pivotCount, _ordered, _leastRank, _remaining;
    private long _stamp = 1;

    [MethodImpl(Compile.OutOfLine)]
    private MinimumDegree(BlockGraph graph)
    {
        int count = graph.Count;
        _nodes = new Node[count];
        _lists = GC.AllocateUninitializedArray<int>((int)Math.Min((5L * graph.Edges / 2) + (2L * count), Array.MaxLength));
        _pivots = new int[count];
        _order = new int[count];
        _firstOfHash = Counts.Filled((int)BitOperations.RoundUpToPowerOf2((uint)count), None);
        foreach (int size in graph.Sizes)
            _remaining += size;

        _firstOfRank = Counts.Filled(_remaining + 1, None);
        for (int i = 0; i < count; i++)
        {
            int degree = 0, start = _listsEnd;
            foreach (int other in graph.Around(i))
            {
                _lists[_listsEnd++] = other;
                degree += graph.Sizes[other];
            }

            _nodes[i] = new Node { Start = start, Length = _listsEnd - start, Size = graph.Sizes[i], Degree = degree, NextMember = i };
            Rank(i, clique: 0);
        }

        _elementsStart = _listsEnd;
    }

    /// <summary>The nodes in their order of elimination. Once a front is too large or the work is interrupted, the rest come in any order.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static int[] Order(BlockGraph graph, double largestFront, Interruption interruption)
    {
        var run = new MinimumDegree(graph);
        while (run._remaining > 0)
        {
            int front = run.Eliminate(run.TakeLeast());
            if (front > largestFront || (run._pivotCount % PivotsBetweenChecks == 0 && interruption.IsDue))
                break;
        }

        for (int i = 0; run._remaining > 0; i++)
        {
            if (run._nodes[i].Size > 0)
                run.Emit(i);
        }

        return run._order;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TakeLeast()
    {
        while (_firstOfRank[_leastRank] == None)
            _leastRank++;

        int pivot = _firstOfRank[_leastRank];
        Unrank(ref _nodes[pivot]);
        return pivot;
    }

    /// <summary>Turns a node into an element, and returns the number of variables in that.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private int Eliminate(int pivot)
    {
        Emit(pivot);
        if (_lists.Length - _listsEnd < _nodes.Length - _ordered)
            Compact();

        var members = _lists.AsSpan(_listsEnd, Gather(pivot));
        MeasureElements(members);
        foreach (int member in members)
            Prune(member, pivot);

        _stamp += _firstOfRank.Length;
        int clique = 0, kept = 0;
        foreach (int member in members)
        {
            if (_nodes[member].Size != 0)
                MergeTwins(member);
        }

        foreach (int member in members)
        {
            ref var node = ref _nodes[member];
            node.Size = -node.Size;
            clique += node.Size;
            if (node.Size != 0)
                members[kept++] = member;
        }

        foreach (int member in members[..kept])
        {
            ref var node = ref _nodes[member];
            node.Degree = Math.Min(node.Degree + clique, _remaining) - node.Size;
            Rank(member, clique - node.Size);
        }

        _nodes[pivot] = new Node { Start = _listsEnd, Length = kept, Degree = clique, Mark = kept > 0 ? 1 : 0 };
        _listsEnd += kept;
        _pivots[_pivotCount++] = pivot;
        return clique;
    }

    /// <summary>Lists the variables of the new element after all other lists, and absorbs the pivot's elements. Returns their number.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private readonly int Gather(int pivot)
    {
        var (nodes, lists, own) = (_nodes, _lists, _nodes[pivot]);
        int end = _listsEnd;
        for (int k = 0; k <= own.Elements; k++)
        {
            var (start, length) = (own.Start + own.Elements, own.Length - own.Elements);
            if (k < own.Elements)
            {
                ref var element = ref nodes[lists[own.Start + k]];
                (start, length) = (element.Start, element.Mark == 0 ? 0 : element.Length);
                element.Mark = 0;
            }

            foreach (int member in lists.AsSpan(start, length))
            {
                ref var node = ref nodes[member];
                if (node.Size <= 0)
                    continue;

                node.Size = -node.Size;
                lists[end++] = member;
                Unrank(ref node);
            }
        }

        return end - _listsEnd;
    }

    /// <summary>Leaves in the mark of each element that meets the new one the stamp, plus the number of its variables outside that.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private readonly void MeasureElements(ReadOnlySpan<int> members)
    {
        var (nodes, stamp) = (_nodes, _stamp);
        foreach (int member in members)
        {
            ref var node = ref nodes[member];
            int size = -node.Size;
            foreach (int index in _lists.AsSpan(node.Start, node.Elements))
            {
                ref var element = ref nodes[index];
                if (element.Mark != 0)
                    element.Mark = (element.Mark >= stamp ? element.Mark : element.Degree + stamp) - size;
            }
        }
    }

    /// <summary>Drops from a member's list what the new element covers, and bounds its degree outside that element.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Prune(int member, int pivot)
    {
        var nodes = _nodes;
        ref var node = ref nodes[member];
        var list = _lists.AsSpan(node.Start, node.Length);
        int kept = 0, hash = 0;
        long degree = 0;
        foreach (int index in list[..node.Elements])
        {
            ref var element = ref nodes[index];
            if (element.Mark <= _stamp)
            {
                element.Mark = 0;
                continue;
            }

            degree += element.Mark - _stamp;
            hash += index;
            list[kept++] = index;
        }

        int elements = kept;
        foreach (int index in list[node.Elements..])
        {
            if (nodes[index].Size <= 0)
                continue;

            degree += nodes[index].Size;
            hash += index;
            list[kept++] = index;
        }

        if (kept == 0)
        {
            Emit(member);
            return;
        }

        // There is room for the new element, since the list has lost the pivot or one of its elements.
        list[kept] = list[elements];
        list[elements] = pivot;
        node.Elements = elements + 1;
        node.Length = kept + 1;
        node.Degree = (int)Math.Min(node.Degree, degree);
        node.Key = hash & (_firstOfHash.Length - 1);
        node.Next = _firstOfHash[node.Key];
        _firstOfHash[node.Key] = member;
    }

    /// <summary>Among the members with this one's hash, makes one node of all that have the same list.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void MergeTwins(int member)
    {
        var nodes = _nodes;
        int first = _firstOfHash[nodes[member].Key];
        _firstOfHash[nodes[member].Key] = None;
        for (; first != None && nodes[first].Next != None; first = nodes[first].Next)
        {
            ref var node = ref nodes[first];
            if (node.Size == 0)
                continue;

            foreach (int index in _lists.AsSpan(node.Start, node.Length))
                nodes[index].Mark = _stamp;

            for (int second = node.Next; second != None; second = nodes[second].Next)
            {
                ref var twin = ref nodes[second];
                bool isSame = twin.Size != 0 && twin.Length == node.Length && twin.Elements == node.Elements;
                for (int k = 0; isSame && k < twin.Length; k++)
                    isSame = nodes[_lists[twin.Start + k]].Mark == _stamp;

                if (!isSame)
                    continue;

                node.Size += twin.Size;
                twin.Size = 0;
                (node.NextMember, twin.NextMember) = (twin.NextMember, node.NextMember);
            }

            _stamp++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Emit(int index)
    {
        int member = index;
        do
        {
            _order[_ordered++] = member;
            member = _nodes[member].NextMember;
        }
        while (member != index);

        _remaining -= Math.Abs(_nodes[index].Size);
        _nodes[index].Size = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rank(int index, int clique)
    {
        // The outer root keeps the ranks within the range of the degrees.
        ref var node = ref _nodes[index];
        double fill = (((double)node.Degree * node.Degree) - ((double)clique * clique)) / Math.Sqrt(node.Size);
        node.Key = double.ConvertToIntegerNative<int>(Math.Sqrt(fill));
        node.Previous = None;
        node.Next = _firstOfRank[node.Key];
        if (node.Next != None)
            _nodes[node.Next].Previous = index;

        _firstOfRank[node.Key] = index;
        _leastRank = Math.Min(_leastRank, node.Key);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Unrank(ref Node node)
    {
        if (node.Next != None)
            _nodes[node.Next].Previous = node.Previous;
        if (node.Previous != None)
            _nodes[node.Previous].Next = node.Next;
        else
            _firstOfRank[node.Key] = node.Next;
    }

    /// <summary>Closes the gaps that absorbed elements have left. Those that live never hold more than the graph's edges.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Compact()
    {
        _listsEnd = _elementsStart;
        foreach (int pivot in _pivots.AsSpan(0, _pivotCount))
        {
            ref var element = ref _nodes[pivot];
            if (element.Mark == 0)
                continue;

            _lists.AsSpan(element.Start, element.Length).CopyTo(_lists.AsSpan(_listsEnd));
            element.Start = _listsEnd;
            _listsEnd += element.Length;
        }
    }

    private struct Node
    {
        /// <summary>For an element, 0 once it is absorbed. Otherwise a stamp of the step that last visited it.</summary>
        public long Mark;

        /// <summary>Its list, and how many elements that begins with.</summary>
        public int Start, Length, Elements;

        /// <summary>Its variables: negated while it is in the new element, and 0 once it is eliminated or merged.</summary>
        public int Size;

        /// <summary>A bound on the variables next to it. For an element, the variables in it.</summary>
        public int Degree;

        /// <summary>Its rank and its neighbours among the nodes of that rank. While it is in the new element, the same for its hash.</summary>
        public int Key, Next, Previous;

        /// <summary>The nodes that were merged form a ring.</summary>
        public int NextMember;
    }
}
