using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>Hands a kernel its rows, and takes what it adds up.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref partial struct RowSweep
{
    private readonly ReadOnlySpan<int> _rows;
    private readonly ReadOnlySpan<double> _weights;
    private readonly Span<Vector<double>> _laneSums;
    private readonly double _weight;
    private int _current;
    private int _next;
    private int _end;
    private double _total;
    private Vector<double> _laneTotal;

    internal RowSweep(FormulaWork work, Batch<double> batch, int rows)
    {
        Work = work;
        _rows = batch.Rows;
        _weights = batch.Weights;
        _weight = 1.0 / rows;
        Rows = rows;
    }

    /// <summary>The rows of the whole model, or the parts of an objective.</summary>
    public readonly int Rows { get; }

    /// <summary>Memory for the kernel.</summary>
    public readonly FormulaWork Work { get; }

    /// <summary>The variables.</summary>
    public ReadOnlySpan<double> Point { get; internal init; }

    /// <summary>What the Hessian multiplies.</summary>
    public ReadOnlySpan<double> Direction { get; internal init; }

    /// <summary>Receives the gradient or the product.</summary>
    public Span<double> Sums { get; internal init; }

    /// <summary>Receives each lane's share of it, for the variables that all lanes use together.</summary>
    public Span<Vector<double>> LaneSums
    {
        // Most kernels of a wide model never ask, and then these cost nothing.
        [MethodImpl(Compile.Inline)]
        get
        {
            if (!AreLanesUsed)
                _laneSums.Clear();

            AreLanesUsed = true;
            return _laneSums;
        }

        internal init => _laneSums = value;
    }

    /// <summary>Whether <see cref="LaneSums"/> has been asked for.</summary>
    internal bool AreLanesUsed { get; private set; }

    /// <summary>The positions of the rows that the kernel left for the careful form. It is empty if the kernel ran to the end.</summary>
    internal (int First, int End) Deferred { get; private set; }

    internal readonly double Total => _total + Vector.Sum(_laneTotal);

    /// <summary>Takes the next row.</summary>
    [MethodImpl(Compile.Inline)]
    public bool Next(out int row, out double weight)
    {
        _current = _next;
        bool isListed = _current < _end && !_rows.IsEmpty;
        row = isListed ? _rows[_current] : _current;
        weight = isListed ? _weights[_current] : _weight;
        _next = _current + 1;
        Work.StartRow();
        return _current < _end;
    }

    /// <summary>Takes a row for each lane. Lanes beyond the last row repeat it with the weight 0.</summary>
    [MethodImpl(Compile.Inline)]
    public bool Next(out Vector<int> rows, out Vector<double> weights)
    {
        _current = _next;
        Work.StartRow();
        if (_rows.IsEmpty && _end - _current >= Vector<double>.Count)
        {
            _next = _current + Vector<double>.Count;
            rows = Vector.CreateSequence(_current, 1);
            weights = Vector.Create(_weight);
            return true;
        }

        if (IsListedAhead(Vector<double>.Count))
        {
            _next = _current + Vector<double>.Count;
            (rows, weights) = (ListedRows(_current), ListedWeights(_current));
            return true;
        }

        (rows, weights) = _current < _end ? NextListed() : default;
        return _current < _end;
    }

    /// <summary>Takes rows for the lanes of two vectors, in the same way.</summary>
    [MethodImpl(Compile.Inline)]
    public bool Next(out Vector<int> rows, out Vector<double> weights, out Vector<int> laterRows, out Vector<double> laterWeights)
    {
        _current = _next;
        Work.StartRow();
        if (_rows.IsEmpty && _end - _current >= 2 * Vector<double>.Count)
        {
            _next = _current + (2 * Vector<double>.Count);
            rows = Vector.CreateSequence(_current, 1);
            laterRows = rows + Vector.Create(Vector<double>.Count);
            weights = laterWeights = Vector.Create(_weight);
            return true;
        }

        if (IsListedAhead(2 * Vector<double>.Count))
        {
            _next = _current + (2 * Vector<double>.Count);
            (rows, weights) = (ListedRows(_current), ListedWeights(_current));
            (laterRows, laterWeights) = (ListedRows(_current + Vector<double>.Count), ListedWeights(_current + Vector<double>.Count));
            return true;
        }

        (rows, weights) = _current < _end ? NextListed() : default;
        (laterRows, laterWeights) = _next < _end ? NextListed() : (rows, default);
        return _current < _end;
    }

    /// <summary>Adds a row's value.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(double weight, double value) => _total += weight * value;

    /// <summary>Adds each lane's value. A lane of weight 0 does not turn an infinite value into NaN.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(Vector<double> weights, Vector<double> values) =>
        _laneTotal += Vector.AndNot(weights * values, Vector.Equals<double>(weights, Vector<double>.Zero));

    /// <summary>Leaves the rows that were taken last to the careful form. The kernel must then return.</summary>
    public void Defer() => Deferred = (_current, _next);

    /// <summary>Sets the positions of the rows to hand out.</summary>
    internal void Start(int first, int end)
    {
        _next = first;
        _end = end;
        Deferred = default;
        Work.Forget();
    }

    internal void ClearTotal()
    {
        _total = 0;
        _laneTotal = default;
    }

    /// <summary>Whether a list has this many more rows to hand out, and enough after them to fill the last vector of integers.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly bool IsListedAhead(int count) => _end - _current >= count && _rows.Length - _current >= count + Vector<double>.Count;

    [MethodImpl(Compile.Inline)]
    private readonly Vector<int> ListedRows(int position) => Vector.LoadUnsafe(in MemoryMarshal.GetReference(_rows), (uint)position);

    [MethodImpl(Compile.Inline)]
    private readonly Vector<double> ListedWeights(int position) => Vector.LoadUnsafe(in MemoryMarshal.GetReference(_weights), (uint)position);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<int> Rows, Vector<double> Weights) NextListed()
    {
        int first = _next;
        _next += Math.Min(Vector<double>.Count, _end - first);
        var offsets = Vector.Min(Vector<int>.Indices, Vector.Create(_next - first - 1));
        var positions = Vector.Create(first) + offsets;
        var isRow = FormulaLanes.Widen<double>(Vector.Equals(offsets, Vector<int>.Indices));
        return _rows.IsEmpty
            ? (positions, isRow & Vector.Create(_weight))
            : (FormulaLanes.GatherIntegers<double>(_rows, positions), isRow & FormulaLanes.Gather(_weights, positions));
    }
}
