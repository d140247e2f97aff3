using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Entries of a matrix in any order.</summary>
internal sealed class Triplets(int rows, int columns)
{
    private readonly List<long> _places = [];
    private readonly List<double> _values = [];

    public int Rows => rows;

    public int Columns => columns;

    public void Add(int row, int column, double value)
    {
        if (value == 0)
            return;

        _places.Add(((long)row << 32) | (uint)column);
        _values.Add(value);
    }

    public DataMatrix<T> ToMatrix<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<long> places = CollectionsMarshal.AsSpan(_places);
        Span<double> values = CollectionsMarshal.AsSpan(_values);
        places.Sort(values);
        int count = 0;
        for (int k = 0; k < places.Length; k++)
        {
            if (count > 0 && places[count - 1] == places[k])
                values[count - 1] += values[k];
            else
                (places[count], values[count++]) = (places[k], values[k]);
        }

        var builder = MatrixBuilder<T>.Create(rows, columns, count, Storage.Narrowest<double>(values[..count]));
        var indices = new List<int>();
        for (int row = 0, first = 0; row < rows; row++, first += indices.Count)
        {
            indices.Clear();
            for (int k = first; k < count && places[k] >> 32 == row; k++)
                indices.Add((int)places[k]);

            builder.Write(row, first, CollectionsMarshal.AsSpan(indices), values.Slice(first, indices.Count));
        }

        return builder.Build();
    }
}
