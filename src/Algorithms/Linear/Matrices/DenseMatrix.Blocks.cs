using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable;

// Products with several vectors at once, in register blocks of four rows by two vectors.
internal sealed unsafe partial class DenseMatrix<T, TStored>
{
    private const int BlockRows = 4;

    internal override void MultiplyBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> block, scoped Span<T> table)
    {
        int blocked = rows.Count - (rows.Count % BlockRows), paired = layout.Count - (layout.Count % 2);
        for (int k = 0; k < paired; k += 2)
            MultiplyPair(rows, blocked, block[(k * layout.Width)..], layout.Width, table[(k * Tile.MostRows)..]);

        for (int k = 0; k < layout.Count; k++)
        {
            int done = k < paired ? blocked : 0;
            if (done < rows.Count)
                Multiply(rows.Slice(done, rows.Count - done), block[(k * layout.Width)..], table[((k * Tile.MostRows) + done)..]);
        }
    }

    internal override void AccumulateBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> table, scoped Span<T> block)
    {
        int blocked = rows.Count - (rows.Count % BlockRows), paired = layout.Count - (layout.Count % 2);
        for (int k = 0; k < paired; k += 2)
            AccumulatePair(rows, blocked, table[(k * Tile.MostRows)..], block[(k * layout.Width)..], layout.Width);

        for (int k = 0; k < layout.Count; k++)
        {
            int done = k < paired ? blocked : 0;
            if (done < rows.Count)
                Accumulate(rows.Slice(done, rows.Count - done), table[((k * Tile.MostRows) + done)..], block[(k * layout.Width)..]);
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private void MultiplyPair(scoped RowSet rows, int count, scoped ReadOnlySpan<T> pair, int width, scoped Span<T> table)
    {
        nint columns = Columns, whole = columns - (columns % Vector<T>.Count);
        var otherLine = table[Tile.MostRows..];
        fixed (TStored* start = values)
        fixed (T* u = pair, v = pair[width..])
        {
            for (int k = 0; k < count; k += BlockRows)
            {
                TStored* a = start + (rows[k] * columns), b = start + (rows[k + 1] * columns);
                TStored* c = start + (rows[k + 2] * columns), d = start + (rows[k + 3] * columns);
                Vector<T> au = default, bu = default, cu = default, du = default, av = default, bv = default, cv = default, dv = default;
                for (nint j = 0; j < whole; j += Vector<T>.Count)
                {
                    Vector<T> partU = Vector.Load(u + j), partV = Vector.Load(v + j);
                    Vector<T> partA = Load<TStored, T>(a + j), partB = Load<TStored, T>(b + j);
                    Vector<T> partC = Load<TStored, T>(c + j), partD = Load<TStored, T>(d + j);
                    (au, av) = (Fma(partA, partU, au), Fma(partA, partV, av));
                    (bu, bv) = (Fma(partB, partU, bu), Fma(partB, partV, bv));
                    (cu, cv) = (Fma(partC, partU, cu), Fma(partC, partV, cv));
                    (du, dv) = (Fma(partD, partU, du), Fma(partD, partV, dv));
                }

                (table[k], otherLine[k]) = (Finish(au, a, u, whole, columns), Finish(av, a, v, whole, columns));
                (table[k + 1], otherLine[k + 1]) = (Finish(bu, b, u, whole, columns), Finish(bv, b, v, whole, columns));
                (table[k + 2], otherLine[k + 2]) = (Finish(cu, c, u, whole, columns), Finish(cv, c, v, whole, columns));
                (table[k + 3], otherLine[k + 3]) = (Finish(du, d, u, whole, columns), Finish(dv, d, v, whole, columns));
            }
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AccumulatePair(scoped RowSet rows, int count, scoped ReadOnlySpan<T> table, scoped Span<T> pair, int width)
    {
        nint columns = Columns, whole = columns - (columns % Vector<T>.Count);
        var otherLine = table[Tile.MostRows..];
        fixed (TStored* start = values)
        fixed (T* u = pair, v = pair[width..])
        {
            for (int k = 0; k < count; k += BlockRows)
            {
                TStored* a = start + (rows[k] * columns), b = start + (rows[k + 1] * columns);
                TStored* c = start + (rows[k + 2] * columns), d = start + (rows[k + 3] * columns);
                Vector<T> au = new(table[k]), bu = new(table[k + 1]), cu = new(table[k + 2]), du = new(table[k + 3]);
                Vector<T> av = new(otherLine[k]), bv = new(otherLine[k + 1]), cv = new(otherLine[k + 2]), dv = new(otherLine[k + 3]);

                // As for one vector, memory fetches the next tile meanwhile.
                TStored* ahead = a + (rows.IsRun ? rows.Count * columns : 0);
                for (nint j = 0; j < whole; j += Vector<T>.Count)
                {
                    Simd.Prefetch(ahead + (BlockRows * j), BlockRows * Vector<T>.Count * sizeof(TStored));
                    Vector<T> partA = Load<TStored, T>(a + j), partB = Load<TStored, T>(b + j);
                    Vector<T> partC = Load<TStored, T>(c + j), partD = Load<TStored, T>(d + j);
                    Fma(partA, au, Fma(partB, bu, Fma(partC, cu, Fma(partD, du, Vector.Load(u + j))))).Store(u + j);
                    Fma(partA, av, Fma(partB, bv, Fma(partC, cv, Fma(partD, dv, Vector.Load(v + j))))).Store(v + j);
                }

                for (nint j = whole; j < columns; j++)
                {
                    T inA = Storage.Read<TStored, T>(a, j), inB = Storage.Read<TStored, T>(b, j);
                    T inC = Storage.Read<TStored, T>(c, j), inD = Storage.Read<TStored, T>(d, j);
                    u[j] += (inA * au[0]) + (inB * bu[0]) + (inC * cu[0]) + (inD * du[0]);
                    v[j] += (inA * av[0]) + (inB * bv[0]) + (inC * cv[0]) + (inD * dv[0]);
                }
            }
        }
    }
}
