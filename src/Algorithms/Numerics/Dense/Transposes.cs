using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Copies between the rows and the columns of row-major matrices. A stride is the distance from one row to the next.</summary>
internal static unsafe class Transposes
{
    /// <summary>The rows that are read together, so that each write fills a cache line of doubles.</summary>
    private const int Band = 8;

    /// <summary>Writes a matrix of the given shape as its transpose.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void Copy<T>(ReadOnlySpan<T> from, int fromStride, Span<T> to, int toStride, (int Rows, int Columns) shape)
        where T : unmanaged
    {
        var (rows, columns) = shape;
        if (rows == 0 || columns == 0)
            return;

        // Touching the last entries checks all the bounds.
        _ = from[((rows - 1) * fromStride) + columns - 1];
        _ = to[((columns - 1) * toStride) + rows - 1];
        nint step = fromStride;
        fixed (T* source = from, target = to)
        {
            int i = 0;
            for (; i + Band <= rows; i += Band)
            {
                T* top = source + (i * step), bottom = top + (4 * step), line = target + i;
                for (int j = 0; j < columns; j++, top++, bottom++, line += toStride)
                {
                    CopyFour(top, step, line);
                    CopyFour(bottom, step, line + 4);
                }
            }

            for (int j = 0; j < columns && i < rows; j++)
            {
                for (int k = i; k < rows; k++)
                    target[(j * toStride) + k] = source[(k * step) + j];
            }
        }
    }

    /// <summary>Copies the lower triangle of a square matrix over the upper one.</summary>
    public static void MirrorUp<T>(Span<T> matrix, int size)
        where T : unmanaged
    {
        for (int top = 0; top < size; top += Band)
        {
            int bottom = Math.Min(top + Band, size);
            Copy<T>(matrix[(top * size)..], size, matrix[top..], size, (bottom - top, top));
            for (int i = top + 1; i < bottom; i++)
            {
                for (int j = top; j < i; j++)
                    matrix[(j * size) + i] = matrix[(i * size) + j];
            }
        }
    }

    /// <summary>Moves the upper triangle of a square matrix into the lower one, and leaves zeros.</summary>
    public static void MoveDown<T>(Span<T> matrix, int stride, int size)
        where T : unmanaged
    {
        for (int top = 0; top < size; top += Band)
        {
            int bottom = Math.Min(top + Band, size);
            if (bottom < size)
                Copy<T>(matrix[((top * stride) + bottom)..], stride, matrix[((bottom * stride) + top)..], stride, (bottom - top, size - bottom));

            for (int i = top; i < bottom; i++)
            {
                for (int j = i + 1; j < bottom; j++)
                    matrix[(j * stride) + i] = matrix[(i * stride) + j];

                matrix.Slice((i * stride) + i + 1, size - i - 1).Clear();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyFour<T>(T* column, nint step, T* row)
        where T : unmanaged
    {
        row[0] = column[0];
        row[1] = column[step];
        row[2] = column[2 * step];
        row[3] = column[3 * step];
    }
}
