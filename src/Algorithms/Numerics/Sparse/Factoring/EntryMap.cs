using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>The entries of a matrix in coordinates, sorted by their panels.</summary>
internal sealed class EntryMap
{
    private readonly int[] _starts;
    private readonly Entry[] _entries;

    [MethodImpl(Compile.OutOfLine)]
    public EntryMap(PanelLayout layout, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        var (places, owners) = (layout.Places, layout.Owners);
        _starts = new int[layout.Panels.Length + 1];
        for (int k = 0; k < rows.Length; k++)
            _starts[owners[Math.Min(places[rows[k]], places[columns[k]])] + 2]++;

        Counts.Accumulate(_starts);
        _entries = GC.AllocateUninitializedArray<Entry>(rows.Length);
        for (int k = 0; k < rows.Length; k++)
        {
            int row = Math.Min(places[rows[k]], places[columns[k]]), column = Math.Max(places[rows[k]], places[columns[k]]);
            ref var panel = ref layout.Panels[owners[row]];
            _entries[_starts[owners[row] + 1]++] = new Entry(k, (row - panel.First) * panel.Height, column);
        }
    }

    /// <summary>An entry's place among the values, its row's start in the panel, and its column's place in the order of elimination.</summary>
    private readonly record struct Entry(int Index, int RowStart, int Place);

    public readonly unsafe ref struct Source(EntryMap map, ReadOnlySpan<double> matrix) : IPanelSource
    {
        private readonly ReadOnlySpan<double> _matrix = matrix;

        [MethodImpl(Compile.OutOfLine)]
        public void Fill(int panel, double* values, PanelWorker worker)
        {
            int* columns = worker.Columns;
            foreach (var entry in map._entries.AsSpan(map._starts[panel], map._starts[panel + 1] - map._starts[panel]))
                values[entry.RowStart + columns[entry.Place]] += _matrix[entry.Index];
        }
    }
}
