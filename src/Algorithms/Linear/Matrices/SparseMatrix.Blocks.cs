using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

// Products with several interleaved vectors at once. A lane is a vector, so an entry is read once for a group of registers.
internal sealed unsafe partial class SparseMatrix<T, TIndex, TStored>
{
    /// <summary>The most registers of lanes that one visit to a row serves.</summary>
    private const int MostRegisters = 3;

    private interface IRegisters
    {
        static abstract int Count { get; }
    }

    private static int GroupLanes => MostRegisters * Vector<T>.Count;

    internal override void MultiplyBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> block, scoped Span<T> table)
    {
        if (!layout.IsInterleaved)
        {
            base.MultiplyBlock(rows, layout, block, table);
            return;
        }

        Span<T> byRow = stackalloc T[Tile.MostRows * GroupLanes];
        for (int first = 0; first < layout.Count; first += GroupLanes)
        {
            int registers = (layout.Lanes - first) / Vector<T>.Count;
            if (registers == 1)
                MultiplyLanes<OneRegister>(rows, block[first..], layout.Lanes, byRow);
            else if (registers == 2)
                MultiplyLanes<TwoRegisters>(rows, block[first..], layout.Lanes, byRow);
            else
                MultiplyLanes<ThreeRegisters>(rows, block[first..], layout.Lanes, byRow);

            for (int lane = 0; lane < Math.Min(GroupLanes, layout.Count - first); lane++)
            {
                var line = table.Slice((first + lane) * Tile.MostRows, rows.Count);
                for (int k = 0; k < line.Length; k++)
                    line[k] = byRow[(k * GroupLanes) + lane];
            }
        }
    }

    internal override void AccumulateBlock(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> table, scoped Span<T> block)
    {
        if (layout.IsInterleaved)
            AccumulateInterleaved<Plain>(rows, layout, table, block);
        else
            base.AccumulateBlock(rows, layout, table, block);
    }

    internal override void AccumulateBlockSquares(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> table, scoped Span<T> block)
    {
        if (layout.IsInterleaved)
            AccumulateInterleaved<Squared>(rows, layout, table, block);
        else
            base.AccumulateBlockSquares(rows, layout, table, block);
    }

    private void AccumulateInterleaved<TEntry>(scoped RowSet rows, BlockLayout layout, scoped ReadOnlySpan<T> table, scoped Span<T> block)
        where TEntry : struct, IEntryMap
    {
        Span<T> byRow = stackalloc T[Tile.MostRows * GroupLanes];
        for (int first = 0; first < layout.Count; first += GroupLanes)
        {
            int used = Math.Min(GroupLanes, layout.Count - first);
            if (used % Vector<T>.Count != 0)
                byRow[..(rows.Count * GroupLanes)].Clear();

            for (int lane = 0; lane < used; lane++)
            {
                var line = table.Slice((first + lane) * Tile.MostRows, rows.Count);
                for (int k = 0; k < line.Length; k++)
                    byRow[(k * GroupLanes) + lane] = line[k];
            }

            int registers = (layout.Lanes - first) / Vector<T>.Count;
            if (registers == 1)
                AccumulateLanes<OneRegister, TEntry>(rows, byRow, block[first..], layout.Lanes);
            else if (registers == 2)
                AccumulateLanes<TwoRegisters, TEntry>(rows, byRow, block[first..], layout.Lanes);
            else
                AccumulateLanes<ThreeRegisters, TEntry>(rows, byRow, block[first..], layout.Lanes);
        }
    }

    /// <summary>sum + entry·lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> AddTimes<TEntry>(Vector<T> sum, TStored* value, nint entry, Vector<T> lanes)
        where TEntry : struct, IEntryMap => typeof(TStored) == typeof(One)
            ? sum + lanes
            : Simd.Fma(new Vector<T>(TEntry.Map(Storage.Read<TStored, T>(value, entry))), lanes, sum);

    [MethodImpl(Compile.OutOfLine)]
    private void MultiplyLanes<TRegisters>(scoped RowSet rows, scoped ReadOnlySpan<T> block, nint stride, scoped Span<T> byRow)
        where TRegisters : struct, IRegisters
    {
        fixed (int* starts = rowStarts)
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* vectors = block, results = byRow)
        {
            for (int turn = 0; turn < rows.Count; turn++)
            {
                int k = rows.PositionAt(turn);
                nint row = rows[k];
                Vector<T> first = default, second = default, third = default;
                for (nint entry = starts[row], end = starts[row + 1]; entry < end; entry++)
                {
                    var lanes = (Vector<T>*)(vectors + ((nint)Column(index, entry) * stride));
                    first = AddTimes<Plain>(first, value, entry, lanes[0]);
                    if (TRegisters.Count > 1)
                        second = AddTimes<Plain>(second, value, entry, lanes[1]);
                    if (TRegisters.Count > 2)
                        third = AddTimes<Plain>(third, value, entry, lanes[2]);
                }

                var result = (Vector<T>*)(results + (k * GroupLanes));
                result[0] = first;
                if (TRegisters.Count > 1)
                    result[1] = second;
                if (TRegisters.Count > 2)
                    result[2] = third;
            }
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AccumulateLanes<TRegisters, TEntry>(scoped RowSet rows, scoped ReadOnlySpan<T> byRow, scoped Span<T> block, nint stride)
        where TRegisters : struct, IRegisters
        where TEntry : struct, IEntryMap
    {
        var factors = MemoryMarshal.Cast<T, Vector<T>>(byRow);
        fixed (int* starts = rowStarts)
        fixed (TIndex* index = indices)
        fixed (TStored* value = values)
        fixed (T* sums = block)
        {
            for (int turn = 0; turn < rows.Count; turn++)
            {
                int k = rows.PositionAt(turn), at = k * MostRegisters;
                nint row = rows[k];
                Vector<T> first = factors[at], second = factors[at + 1], third = factors[at + 2];
                for (nint entry = starts[row], end = starts[row + 1]; entry < end; entry++)
                {
                    var lanes = (Vector<T>*)(sums + ((nint)Column(index, entry) * stride));
                    lanes[0] = AddTimes<TEntry>(lanes[0], value, entry, first);
                    if (TRegisters.Count > 1)
                        lanes[1] = AddTimes<TEntry>(lanes[1], value, entry, second);
                    if (TRegisters.Count > 2)
                        lanes[2] = AddTimes<TEntry>(lanes[2], value, entry, third);
                }
            }
        }
    }

    private struct OneRegister : IRegisters
    {
        public static int Count => 1;
    }

    private struct TwoRegisters : IRegisters
    {
        public static int Count => 2;
    }

    private struct ThreeRegisters : IRegisters
    {
        public static int Count => MostRegisters;
    }
}
