using System.Runtime.CompilerServices;

namespace Composable.Kernels;

// Large products, on copies of A and B in which a register block reads its items in order from the nearest caches.
internal readonly unsafe partial struct MatrixProduct<T>
{
    /// <summary>A panel of B is copied once for a group of rows, which takes this many rows to repay. A's group takes up to 64 KB.</summary>
    private const int LeastPackedRows = 32, MostPackedRows = 64;

    /// <summary>Fewer groups than this could not be shared evenly among threads.</summary>
    private const int LeastGroups = 4;

    /// <summary>A slab of B that is smaller than this stays near the core as it is.</summary>
    private const int MostUnpackedBytes = 192 << 10;

    private static int PanelWidth => 3 * Width;

    private bool IsPacked =>
        _rows >= LeastGroups * LeastPackedRows && (long)Math.Min(_inner, DeepSlab) * _columns * sizeof(T) > MostUnpackedBytes;

    /// <summary>Does the whole register blocks among some rows, and returns the first row that is left.</summary>
    private int RunPacked(int top, int bottom)
    {
        const int LineBytes = 64;
        byte* room = stackalloc byte[LineBytes + (DeepSlab * (PanelWidth + MostPackedRows) * sizeof(T))];
        var panel = (T*)(((nint)room + LineBytes - 1) & -LineBytes);
        T* group = panel + (DeepSlab * PanelWidth);
        int blocks = (bottom - top) / BlockRows, groups = 1 + ((bottom - top - 1) / MostPackedRows);
        for (int part = 0; part < groups; part++)
        {
            int first = top + (BlockRows * Parallelism.Boundary(blocks, part, groups));
            int end = top + (BlockRows * Parallelism.Boundary(blocks, part + 1, groups));
            for (int k = 0; k < _inner; k += DeepSlab)
                RunGroup((first, end), k, Math.Min(DeepSlab, _inner - k), group, panel);
        }

        return top + (blocks * BlockRows);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void RunGroup((int First, int End) rows, int k, int depth, T* group, T* panel)
    {
        for (int i = rows.First; i < rows.End; i += BlockRows)
            PackBlock(_a + (i * _aRow) + (k * _aInner), depth, group + ((i - rows.First) * depth));

        for (int j = _upperOnly ? rows.First - (rows.First % Width) : 0; j < _columns; j += PanelWidth)
        {
            int columns = Math.Min(PanelWidth, _columns - j);
            PackPanel(_b + (k * _bStride) + j, depth, columns, panel);
            for (int i = rows.First; i < rows.End && !(_upperOnly && i >= j + columns); i += BlockRows)
            {
                T* a = group + ((i - rows.First) * depth), c = _c + (i * _cStride) + j;
                for (int row = 0; row < BlockRows; row++)
                    Simd.PrefetchStretch(c + (row * _cStride), columns);

                if (columns == PanelWidth)
                    Block(a, (1, BlockRows), panel, PanelWidth, c, _cStride, depth);
                else
                    NarrowBlock(a, panel, c, columns, depth);
            }
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private void PackBlock(T* a, int depth, T* packed)
    {
        nint row = _aRow, step = _aInner;
        for (; depth > 0; depth--, a += step, packed += BlockRows)
        {
            packed[0] = a[0];
            packed[1] = a[row];
            packed[2] = a[2 * row];
            packed[3] = a[3 * row];
        }
    }

    /// <summary>Copies some columns of a slab of B, and fills the panel up with zeros.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void PackPanel(T* b, int depth, int columns, T* panel)
    {
        for (nint step = _bStride; depth > 0; depth--, b += step, panel += PanelWidth)
        {
            if (columns == PanelWidth)
            {
                Vector.Load(b).Store(panel);
                Vector.Load(b + Width).Store(panel + Width);
                Vector.Load(b + (2 * Width)).Store(panel + (2 * Width));
                continue;
            }

            for (int j = 0; j < PanelWidth; j++)
                panel[j] = j < columns ? b[j] : T.Zero;
        }
    }

    /// <summary>A block at C's right edge, which goes through a whole one on the stack.</summary>
    private void NarrowBlock(T* a, T* panel, T* c, int columns, int depth)
    {
        T* whole = stackalloc T[BlockRows * PanelWidth];
        new Span<T>(whole, BlockRows * PanelWidth).Clear();
        Block(a, (1, BlockRows), panel, PanelWidth, whole, PanelWidth, depth);
        for (int row = 0; row < BlockRows; row++)
        {
            for (int j = 0; j < columns; j++)
                c[(row * _cStride) + j] += whole[(row * PanelWidth) + j];
        }
    }
}
