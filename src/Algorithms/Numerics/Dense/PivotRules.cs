namespace Composable.Kernels;

/// <summary>Ends at a pivot that is not positive. With floors, one that is not above its floor is first replaced by a multiple of that.</summary>
internal readonly ref struct FlooredPivots<T>(ReadOnlySpan<T> floors, T raise) : IPivotRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _floors = floors;

    public static bool Exchanges => false;

    public bool Choose(int index) => true;

    public bool Judge(int index, Span<T> row)
    {
        if (!_floors.IsEmpty && !(row[0] > _floors[index] && T.IsFinite(row[0])))
        {
            row.Clear();
            row[0] = _floors[index] * raise;
        }

        return row[0] > T.Zero && T.IsFinite(row[0]);
    }
}

/// <summary>Drops each variable whose pivot is not above a share of its diagonal entry.</summary>
internal ref struct DroppedPivots<T>(Span<T> matrix, ReadOnlySpan<T> diagonal, T tolerance) : IPivotRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A pivot that is negative by more than this share of its diagonal entry is not rounding error.</summary>
    private const double ClearlyNegative = 0.01;

    private readonly Span<T> _matrix = matrix;
    private readonly ReadOnlySpan<T> _diagonal = diagonal;

    public static bool Exchanges => false;

    public int Dropped { readonly get; private set; }

    public bool IsIndefinite { readonly get; private set; }

    public readonly bool Choose(int index) => true;

    public bool Judge(int index, Span<T> row)
    {
        T entry = _diagonal[index], pivot = row[0];
        if (entry > T.Zero && pivot > tolerance * entry && T.IsFinite(pivot))
            return true;

        Dropped++;
        IsIndefinite |= pivot < -ClearlyNegative.To<T>() * T.Abs(entry);
        row.Clear();
        for (int above = 0; above < index; above++)
            _matrix[(above * _diagonal.Length) + index] = T.Zero;

        return true;
    }
}
