using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>What a Cholesky factorisation does about its pivots. The rest is the same in all of them.</summary>
internal interface IPivotRule<T>
{
    /// <summary>Whether it exchanges variables. No row may then be updated ahead of the others.</summary>
    static abstract bool Exchanges { get; }

    /// <summary>For a rule that exchanges: brings the next variable to this place, or ends the factorisation with false.</summary>
    bool Choose(int index);

    /// <summary>
    /// Judges a row from its diagonal on, before it is divided by the root of its pivot, and may change it. A row that it clears is
    /// passed over. False ends the factorisation.
    /// </summary>
    bool Judge(int index, Span<T> row);
}

/// <summary>A = RᵀR in the upper triangle of a row-major matrix, in blocks, so that most of the work is a matrix product.</summary>
internal static class CholeskyElimination
{
    /// <summary>The rows that are factored before the rest is updated by a matrix product.</summary>
    private const int Block = 48;

    /// <summary>Within a block, this many rows at a time are brought up to date, so that they share each load of the rows above.</summary>
    private const int Strip = 8;

    /// <summary>A matrix up to this size is one strip. That skips its zeros, of which the Gram matrix of sparse rows has many.</summary>
    private const int LargestSingleStrip = 32;

    /// <summary>Returns the number of rows of R that were finished. Entries below the diagonal are left with any value.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static int Run<T, TRule>(Span<T> matrix, int size, scoped ref TRule rule)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TRule : IPivotRule<T>, allows ref struct
    {
        int strip = TRule.Exchanges ? 1 : size <= LargestSingleStrip ? size : Strip;
        for (int first = 0; first < size; first += Block)
        {
            int end = Math.Min(first + Block, size);
            for (int top = first; top < end; top += strip)
            {
                if (TRule.Exchanges && !rule.Choose(top))
                    return top;

                int bottom = Math.Min(top + strip, end);
                Eliminate(matrix, size, (first, top), (top, bottom));
                for (int i = top; i < bottom; i++)
                {
                    if (!rule.Judge(i, matrix.Slice(i * (size + 1), size - i)))
                        return i;

                    Finish(matrix, size, i, bottom);
                }
            }

            Eliminate(matrix, size, (first, end), (end, size));
        }

        return size;
    }

    /// <summary>Makes a row one of R, and takes what it explains out of the rest of its strip.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void Finish<T>(Span<T> matrix, int size, int index, int bottom)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var row = matrix.Slice(index * (size + 1), size - index);
        T pivot = row[0];
        if (pivot == T.Zero)
            return;

        // The updates use the row as it is, so that the next pivot need not wait for the root.
        T root = T.Sqrt(pivot);
        for (int later = 1; later < bottom - index; later++)
        {
            if (row[later] != T.Zero)
                RowOperations.AddScaled<T>(matrix.Slice((index + later) * (size + 1), row.Length - later), -row[later] / pivot, row[later..]);
        }

        RowOperations.Scale(row[1..], T.One / root);
        row[0] = root;
    }

    /// <summary>Takes what some finished rows of R explain out of some later rows of the matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate<T>(Span<T> matrix, int size, (int First, int End) finished, (int First, int End) later)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (finished.First == finished.End || later.First == later.End)
            return;

        Span<T> panel = matrix[((finished.First * size) + later.First)..], rest = matrix[(later.First * (size + 1))..];
        var shape = (later.End - later.First, finished.End - finished.First, size - later.First);
        MatrixProduct<T>.Add(new(panel, 1, size), panel, size, rest, size, shape, -1, upperOnly: true);
    }
}
