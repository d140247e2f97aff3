using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Lets a reader write rows straight into a matrix's final storage, from several threads, once it knows the shape.</summary>
internal abstract class MatrixBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A small matrix of floats is dense where one cell in this many is filled, since its zeros take half the room.</summary>
    private const int SingleCellsPerEntry = 6;

    /// <summary>A matrix is small below this many cells, which take 64 MB as floats.</summary>
    private const int SmallCells = 1 << 24;

    /// <summary>Dense where so much of the matrix is filled that vector code makes up for the zeros.</summary>
    public static MatrixBuilder<T> Create(int rows, int columns, long entries, ValueKind kind)
    {
        bool isSingle = kind != ValueKind.Full;
        long cells = (long)rows * columns;
        bool isSmallSingle = kind == ValueKind.Single && cells < SmallCells;
        if ((isSmallSingle ? SingleCellsPerEntry : Storage.DenseEntriesPerSparse) * entries > cells)
            return isSingle ? new Dense<float>(rows, columns) : new Dense<T>(rows, columns);

        return columns <= Storage.MostNarrowColumns
            ? CreateSparse<ushort>(rows, columns, entries, kind)
            : CreateSparse<int>(rows, columns, entries, kind);
    }

    /// <summary>The widest values that this storage holds without loss.</summary>
    public abstract ValueKind Holds { get; }

    public virtual bool IsDense => false;

    /// <summary>Writes a whole row of a dense matrix.</summary>
    public virtual void Write(int row, ReadOnlySpan<double> values) => throw new NotSupportedException();

    /// <summary>Writes a row whose columns rise and lie within the matrix.</summary>
    /// <param name="row">The row.</param>
    /// <param name="firstEntry">The number of entries in all rows before it.</param>
    /// <param name="columns">The column of each entry.</param>
    /// <param name="values">The value of each entry.</param>
    public abstract void Write(int row, long firstEntry, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    public abstract DataMatrix<T> Build();

    private static MatrixBuilder<T> CreateSparse<TIndex>(int rows, int columns, long entries, ValueKind kind)
        where TIndex : unmanaged, IBinaryInteger<TIndex> => kind switch
        {
            ValueKind.Ones => new Sparse<TIndex, One>(rows, columns, entries),
            ValueKind.Single => new Sparse<TIndex, float>(rows, columns, entries),
            _ => new Sparse<TIndex, T>(rows, columns, entries),
        };

    private static ValueKind Capacity<TStored>() =>
        typeof(TStored) == typeof(T) ? ValueKind.Full : typeof(TStored) == typeof(One) ? ValueKind.Ones : ValueKind.Single;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TStored Narrow<TStored>(double value) =>
        typeof(TStored) == typeof(float) ? Unsafe.BitCast<float, TStored>((float)value) : Unsafe.BitCast<double, TStored>(value);

    private sealed class Dense<TStored>(int rows, int width) : MatrixBuilder<T>
        where TStored : unmanaged, INumberBase<TStored>
    {
        private readonly TStored[] _values = Storage.Allocate<TStored>((long)rows * width);

        public override ValueKind Holds => Capacity<TStored>();

        public override bool IsDense => true;

        public override void Write(int row, ReadOnlySpan<double> values) =>
            System.Numerics.Tensors.TensorPrimitives.ConvertTruncating(values, _values.AsSpan(row * width, width));

        public override void Write(int row, long firstEntry, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
        {
            var target = _values.AsSpan(row * width, width);
            if (columns.Length < width)
                target.Clear();

            for (int k = 0; k < columns.Length; k++)
                target[columns[k]] = Narrow<TStored>(values[k]);
        }

        public override DataMatrix<T> Build() => new DenseMatrix<T, TStored>(_values, rows, width);
    }

    private sealed class Sparse<TIndex, TStored>(int rows, int width, long entries) : MatrixBuilder<T>
        where TIndex : unmanaged, IBinaryInteger<TIndex>
        where TStored : unmanaged
    {
        private readonly int[] _rowStarts = PinnedArray.Allocate<int>(rows + 1L);
        private readonly TIndex[] _indices = Storage.Allocate<TIndex>(entries);
        private readonly TStored[] _values = typeof(TStored) == typeof(One) ? [] : Storage.Allocate<TStored>(entries);

        public override ValueKind Holds => Capacity<TStored>();

        public override void Write(int row, long firstEntry, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
        {
            _rowStarts[row] = (int)firstEntry;
            var indices = _indices.AsSpan((int)firstEntry, columns.Length);
            for (int k = 0; k < columns.Length; k++)
                indices[k] = TIndex.CreateTruncating(columns[k]);

            if (typeof(TStored) == typeof(One))
                return;

            var stored = _values.AsSpan((int)firstEntry, values.Length);
            for (int k = 0; k < values.Length; k++)
                stored[k] = Narrow<TStored>(values[k]);
        }

        public override DataMatrix<T> Build()
        {
            _rowStarts[rows] = (int)entries;
            return new SparseMatrix<T, TIndex, TStored>(_rowStarts, _indices, _values, width);
        }
    }
}
