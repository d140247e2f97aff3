namespace Composable;

/// <summary>A Hessian AᵀA with a unit diagonal, of which a factor knows the strong directions.</summary>
internal interface IWeakSystem
{
    /// <summary>Replaces a vector by the inverse times it, within the strong directions.</summary>
    void SolveStrong(Span<double> vector);

    /// <summary>Writes Aᵀ(A·direction) for up to <see cref="WeakDirections.InOnePass"/> directions.</summary>
    void Multiply(ReadOnlySpan<double> directions, Span<double> products);
}

/// <summary>
/// Makes the weak directions of a Hessian conjugate, by products with the data. The curvature along a direction n is then good to
/// ε·‖n‖·‖An‖ and not only to ε·‖n‖². Each round keeps the directions that this resolves, and takes them out of the others, whose ‖An‖
/// shrinks. Those left at the end have no curvature beyond rounding, and get no step.
/// </summary>
internal sealed class WeakDirections
{
    /// <summary>The directions that share a pass over the data.</summary>
    public const int InOnePass = 32;

    /// <summary>Each round halves the digits that are still unresolved.</summary>
    private const int MostRounds = 4;

    /// <summary>The rounding error of a product, in units of ε times the direction's length.</summary>
    private const double ProductError = 30;

    /// <summary>How many times its error a curvature must be. A direction that is kept spoils the later ones by one over this.</summary>
    private const double Margin = 100;

    /// <summary>The share of a direction's part within the known directions that may remain after it has been taken out.</summary>
    private const double Leakage = 1e-2;

    private readonly GrowingMemory _memory = new();
    private Buffer<double> _directions;
    private Buffer<double> _products;
    private Buffer<double> _curvatures;
    private Buffer<double> _vectors;
    private Buffer<int> _order;
    private int _length;
    private int _kept;

    public int Count { get; private set; }

    public Span<double> this[int index] => _directions.Row(index, _length);

    private Span<double> Scales => _vectors.Row(0, _length);

    private Span<double> Spare => _vectors.Row(1, _length);

    /// <summary>Makes room for directions, which are zero for the caller to fill.</summary>
    public void Reset(int count, int length)
    {
        Count = count;
        _length = length;
        _kept = 0;
        if (count == 0)
            return;
        _memory.Ensure(ref _directions, (long)count * length).Clear();
        _memory.Ensure(ref _products, (long)Math.Min(count, InOnePass) * length);
        _memory.Ensure(ref _curvatures, (long)count * count);
        _memory.Ensure(ref _vectors, 2L * length);
        _memory.Ensure(ref _order, count);
    }

    public void Measure(IWeakSystem system)
    {
        for (int round = 0; round < MostRounds && _kept < Count; round++)
        {
            int left = Count - _kept;
            for (int first = 0; first < left; first += InOnePass)
            {
                int count = Math.Min(InOnePass, left - first);
                system.Multiply(_directions.Span.Slice((_kept + first) * _length, count * _length), _products);
                for (int k = 0; k < count; k++)
                    Record(system, first + k, _products.Row(k, _length));
            }

            int newlyKept = Keep(left);
            if (newlyKept == 0 && round > 0)
                return;
        }
    }

    /// <summary>Writes the inverse times a vector, within the strong directions and those kept.</summary>
    public void Solve(IWeakSystem system, ReadOnlySpan<double> vector, Span<double> solution)
    {
        vector.CopyTo(solution);
        system.SolveStrong(solution);
        for (int k = 0; k < _kept; k++)
            Vectors.AddScaled<double>(solution, Vectors.Dot<double>(this[k], vector), this[k]);
    }

    /// <summary>Takes the known directions out of one that is left, and writes its column of curvatures in units of their errors.</summary>
    private void Record(IWeakSystem system, int index, ReadOnlySpan<double> product)
    {
        var direction = this[_kept + index];
        double whole = Math.Abs(Vectors.Dot<double>(direction, product));
        Solve(system, product, Spare);
        double known = Vectors.Dot<double>(Spare, product);
        Vectors.AddScaled<double>(direction, -1, Spare);

        double rounding = ProductError * Precision<double>.Epsilon * Vectors.Norm<double>(direction);
        Scales[index] = 1 / Math.Sqrt((Leakage * known) + (rounding * Math.Sqrt(whole)) + (rounding * rounding / Margin));
        int left = Count - _kept;
        for (int earlier = 0; earlier <= index; earlier++)
        {
            double curvature = Vectors.Dot<double>(this[_kept + earlier], product);
            _curvatures[(earlier * left) + index] = curvature * Scales[earlier] * Scales[index];
        }
    }

    /// <summary>Factors the curvatures, applies the same steps to the directions, and returns how many more are kept.</summary>
    private int Keep(int left)
    {
        var order = _order.Span[..left];
        for (int k = 0; k < left; k++)
        {
            order[k] = k;
            Vectors.Scale<double>(this[_kept + k], Scales[k], this[_kept + k]);
        }

        int rank = new PivotedCholesky(_curvatures, order).Factor(Margin, Spare);
        Reorder(order);
        for (int i = 0; i < rank; i++)
        {
            var row = _curvatures.Row(i, left);
            Vectors.Scale<double>(this[_kept + i], 1 / row[i], this[_kept + i]);
            for (int j = i + 1; j < left; j++)
                Vectors.AddScaled<double>(this[_kept + j], -row[j], this[_kept + i]);
        }

        _kept += rank;
        return rank;
    }

    /// <summary>Puts the directions that are left into an order, in place.</summary>
    private void Reorder(ReadOnlySpan<int> order)
    {
        for (int place = 0; place < order.Length; place++)
        {
            // A direction that has been exchanged away from an earlier place is found by following the order from there.
            int source = order[place];
            while (source < place)
                source = order[source];
            this[_kept + place].CopyTo(Spare);
            this[_kept + source].CopyTo(this[_kept + place]);
            Spare.CopyTo(this[_kept + source]);
        }
    }
}
