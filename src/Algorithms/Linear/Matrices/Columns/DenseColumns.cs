using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable;

/// <summary>The columns of a dense matrix. Each is copied when it is first used, since a sparse fit uses few.</summary>
internal sealed unsafe class DenseColumns<T, TStored>(TStored[] values, int rows, int columns) : ColumnStore<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged
{
    private readonly TStored[]?[] _copies = new TStored[columns][];

    private static int Lanes => Vector<T>.Count;

    public override double Cost(int column) => rows;

    [MethodImpl(Compile.OutOfLine)]
    public override T Product(int column, ReadOnlySpan<T> vector)
    {
        fixed (TStored* x = Column(column))
        fixed (T* v = vector)
        {
            Vector<T> first = default, second = default, third = default, fourth = default;
            nint i = 0, end = rows;
            for (; i + (4 * Lanes) <= end; i += 4 * Lanes)
            {
                first = Fma(Load<TStored, T>(x + i), Vector.Load(v + i), first);
                second = Fma(Load<TStored, T>(x + i + Lanes), Vector.Load(v + i + Lanes), second);
                third = Fma(Load<TStored, T>(x + i + (2 * Lanes)), Vector.Load(v + i + (2 * Lanes)), third);
                fourth = Fma(Load<TStored, T>(x + i + (3 * Lanes)), Vector.Load(v + i + (3 * Lanes)), fourth);
            }

            for (; i + Lanes <= end; i += Lanes)
                first = Fma(Load<TStored, T>(x + i), Vector.Load(v + i), first);

            T sum = Vector.Sum(first + second + (third + fourth));
            for (; i < end; i++)
                sum += Storage.Read<TStored, T>(x, i) * v[i];

            return sum;
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    public override T Squares(int column, ReadOnlySpan<T> scales)
    {
        fixed (TStored* x = Column(column))
        fixed (T* by = scales)
        {
            Vector<T> sums = default;
            nint i = 0, end = rows;
            for (; i + Lanes <= end; i += Lanes)
                sums = Fma(Squared.Map(Load<TStored, T>(x + i)), Vector.Load(by + i), sums);

            T sum = Vector.Sum(sums);
            for (; i < end; i++)
                sum += Squared.Map(Storage.Read<TStored, T>(x, i)) * by[i];

            return sum;
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    public override void Add(int column, T factor, ReadOnlySpan<T> scales, Span<T> vector)
    {
        fixed (TStored* x = Column(column))
        fixed (T* by = scales, v = vector)
        {
            Vector<T> factors = new(factor);
            nint i = 0, end = rows;
            for (; i + Lanes <= end; i += Lanes)
                Fma(Load<TStored, T>(x + i), by is null ? factors : factors * Vector.Load(by + i), Vector.Load(v + i)).Store(v + i);
            for (; i < end; i++)
                v[i] += Storage.Read<TStored, T>(x, i) * (by is null ? factor : factor * by[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TStored[] Column(int column) => _copies[column] ?? Copy(column);

    /// <summary>Threads that race to copy a column write the same values, so either copy may stay.</summary>
    private TStored[] Copy(int column)
    {
        var copy = new TStored[rows + Storage.Padding];
        for (int row = 0; row < rows; row++)
            copy[row] = values[((long)row * columns) + column];

        Volatile.Write(ref _copies[column], copy);
        return copy;
    }
}
