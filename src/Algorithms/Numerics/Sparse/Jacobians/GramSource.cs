using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Writes JᵀJ into a panel while that is in the cache, so the product is never stored by itself.</summary>
internal readonly unsafe struct GramSource(BlockPattern pattern, double* jacobian, PanelLayout layout, bool isBlockDiagonal) : IPanelSource
{
    /// <summary>A block's rows lie far apart, so each is asked for this many rows before its turn.</summary>
    private const int Lookahead = 4;

    [MethodImpl(Compile.OutOfLine)]
    public void Fill(int panel, double* values, PanelWorker worker)
    {
        var own = layout.Panels[panel];
        int[] places = layout.BlockPlaces;
        int* columns = worker.Columns;

        // A block is wanted if it is at most this far after the row's own. The distance to an earlier one wraps round, and is larger.
        uint reach = isBlockDiagonal ? 0 : (uint)int.MaxValue;
        var product = new PanelProduct { Targets = worker.Targets, Lead = BlockGraph.LargestBlock };
        fixed (BlockPattern.Group* groups = pattern.Groups)
        fixed (BlockPattern.Piece* pieces = pattern.Pieces)
        {
            foreach (int block in layout.BlocksOf(panel))
            {
                var uses = pattern.UsesOf(block);
                foreach (var use in uses[..Math.Min(uses.Length, Lookahead)])
                    Prefetch(groups + use.Group, pieces);
            }

            foreach (int block in layout.BlocksOf(panel))
            {
                int place = places[block], size = pattern.Firsts[block + 1] - pattern.Firsts[block];
                double* row = values + ((nint)(place - own.First) * own.Height);
                for (int i = 0; i < size; i++)
                    product.Targets[i] = row + ((nint)i * own.Height);

                var uses = pattern.UsesOf(block);
                for (int k = 0; k < uses.Length; k++)
                {
                    if (k + (2 * Lookahead) < uses.Length)
                        Simd.Prefetch(groups + uses[k + (2 * Lookahead)].Group, 1);
                    if (k + Lookahead < uses.Length)
                        Prefetch(groups + uses[k + Lookahead].Group, pieces);

                    var use = uses[k];
                    var group = groups + use.Group;
                    if (group->Width > pattern.MostWidth)
                        continue;

                    BlockPattern.Piece* piece = pieces + group->FirstPiece, last = pieces + group[1].FirstPiece;
                    double* entry = jacobian + group->Entry;
                    int depth = group[1].Row - group->Row;
                    if (size == 1 && depth == 1 && last - piece == group->Width)
                    {
                        for (double by = jacobian[use.Entry]; piece < last; piece++, entry++)
                        {
                            if ((uint)(places[piece->Block] - place) <= reach)
                                row[columns[places[piece->Block]]] += by * *entry;
                        }

                        continue;
                    }

                    Segment* end = worker.Segments;
                    for (int from = 0; piece < last; from += piece->Size, piece++)
                    {
                        if ((uint)(places[piece->Block] - place) <= reach)
                            end = PanelProduct.Cut(end, from, columns[places[piece->Block]], piece->Size);
                    }

                    product.A = jacobian + use.Entry;
                    product.B = entry;
                    (product.AStride, product.BStride, product.Depth) = (group->Width, group->Width, depth);
                    product.Add(size, worker.Segments, end);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(BlockPattern.Group* group, BlockPattern.Piece* pieces)
    {
        Simd.Prefetch(pieces + group->FirstPiece, 1);
        Simd.PrefetchStretch(jacobian + group->Entry, group[1].Entry - group->Entry);
    }
}
