namespace Composable.Authoring;

/// <summary>The directions D of the latest sketch and their products Y = ∇²f·D, stored a column after another.</summary>
/// <typeparam name="T">The number type.</typeparam>
public struct SketchPair<T>
    where T : unmanaged, System.Numerics.INumberBase<T>
{
    private readonly Buffer<T> _directions;
    private readonly Buffer<T> _products;
    private readonly Buffer<int> _coordinates;

    internal SketchPair(Buffer<T> directions, Buffer<T> products, Buffer<int> coordinates, int dimension, int period)
    {
        _directions = directions;
        _products = products;
        Dimension = dimension;
        _coordinates = coordinates;
        Capacity = coordinates.Length;
        Columns = Capacity;
        Period = period;
        NeedsDirections = true;
    }

    /// <summary>The length of a column.</summary>
    public int Dimension { get; }

    /// <summary>The most columns that a sketch can have.</summary>
    public int Capacity { get; }

    /// <summary>The steps from one sketch to the next.</summary>
    public int Period { get; }

    /// <summary>The columns of the current sketch: <see cref="Capacity"/> unless the sketch lowers it.</summary>
    public int Columns { readonly get; set; }

    /// <summary>Where the Hessian is to be taken. When empty, at the current point.</summary>
    public Buffer<T> Location { readonly get; set; }

    /// <summary>All columns of D.</summary>
    public readonly Span<T> Directions => _directions.Span[..(Columns * Dimension)];

    /// <summary>All columns of Y.</summary>
    public readonly Span<T> Products => _products.Span[..(Columns * Dimension)];

    /// <summary>For a sketch made from columns of the identity, which ones.</summary>
    public readonly Span<int> Coordinates => _coordinates.Span[..Columns];

    /// <summary>Whether the columns are those of the identity at <see cref="Coordinates"/>.</summary>
    public bool IsOfCoordinates { readonly get; private set; }

    /// <summary>
    /// Whether <see cref="UseCoordinates"/> writes the columns out. A component that works from the coordinates alone
    /// can turn it off.
    /// </summary>
    public bool NeedsDirections { readonly get; set; }

    /// <summary>Makes the sketch the columns of the identity at <see cref="Coordinates"/>.</summary>
    public void UseCoordinates()
    {
        IsOfCoordinates = true;
        foreach (int coordinate in Coordinates)
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)coordinate, (uint)Dimension, nameof(Coordinates));

        if (!NeedsDirections)
            return;

        Directions.Clear();
        for (int column = 0; column < Columns; column++)
            Direction(column)[Coordinates[column]] = T.One;
    }

    /// <summary>A column of D.</summary>
    public readonly Span<T> Direction(int column) => _directions.Row(column, Dimension);

    /// <summary>A column of Y.</summary>
    public readonly Span<T> Product(int column) => _products.Row(column, Dimension);
}
