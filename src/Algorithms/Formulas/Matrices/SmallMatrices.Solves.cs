using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// The factorisations and the solves.
internal static partial class SmallMatrices<T, TItem>
{
    [MethodImpl(Compile.OutOfLine)]
    private static void Factor(LaneView<T, TItem> a, int size)
    {
        var isSound = Vector<T>.AllBitsSet;
        for (int i = 0; i < size; i++)
        {
            int row = i * size;
            for (int j = 0; j < i; j++)
                a[row + j] = (a[row + j] - Dot(a, row, a, j * size, j)) / a[j * (size + 1)];

            var pivot = a[row + i] - Dot(a, row, a, row, i);
            isSound &= IsAbove(pivot, default);
            a[row + i] = Vector.SquareRoot(pivot);
            ClearBeyondDiagonal(a, size, i);
        }

        SpoilUnless(isSound, a, size * size);
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void SolveLower(LaneView<T, TItem> y, LaneView<T, TItem> lower, int size)
    {
        for (int i = 0; i < size; i++)
            y[i] = (y[i] - Dot(lower, i * size, y, 0, i)) / lower[i * (size + 1)];
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void SolveLowerTransposed(LaneView<T, TItem> y, LaneView<T, TItem> lower, int size)
    {
        for (int i = size - 1; i >= 0; i--)
        {
            var rest = y[i];
            for (int k = i + 1; k < size; k++)
                rest -= lower[(k * size) + i] * y[k];

            y[i] = rest / lower[i * (size + 1)];
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void SolveFactor(LaneView<T, TItem> y, LaneView<T, TItem> lower, int size)
    {
        for (int i = 0; i < size; i++)
        {
            int row = i * size;
            for (int j = 0; j < i; j++)
                y[row + j] = (y[row + j] - Dot(y, row, lower, j * size, j) - Dot(lower, row, y, j * size, j + 1)) / lower[j * (size + 1)];

            y[row + i] = ((Simd.Constant<T>(0.5) * y[row + i]) - Dot(y, row, lower, row, i)) / lower[row + i];
            ClearBeyondDiagonal(y, size, i);
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void SolveFactorTransposed(LaneView<T, TItem> y, LaneView<T, TItem> lower, int size)
    {
        for (int j = size - 1; j >= 0; j--)
        {
            var pivot = lower[j * (size + 1)];
            for (int i = size - 1; i >= j; i--)
                y[(i * size) + j] = (y[(i * size) + j] - SymmetricEntry(y, lower, size, (i, j), first: j + 1)) / (i == j ? pivot + pivot : pivot);

            ClearBeyondDiagonal(y, size, j);
        }
    }

    /// <summary>Gaussian elimination with the largest pivot of each column, which is singular where <see cref="PivotedLu{T}"/> is.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void Solve(LaneView<T, TItem> y, LaneView<T, TItem> matrix, (int Row, int Column) steps, int size)
    {
        var a = new LaneView<T, TItem>(stackalloc TItem[size * size]);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                a[(i * size) + j] = matrix[(i * steps.Row) + (j * steps.Column)];
        }

        var isSound = Vector<T>.AllBitsSet;
        for (int k = 0; k < size; k++)
        {
            RaiseLargest(a, y, size, k);
            Vector<T> pivot = a[k * (size + 1)], cancelled = default;
            for (int j = 0; j < k; j++)
                cancelled += Vector.Abs(a[(k * size) + j] * a[(j * size) + k]);

            isSound &= IsAbove(Vector.Abs(pivot), cancelled * Simd.Constant<T>(size * Precision<T>.Epsilon));
            for (int i = k + 1; i < size; i++)
            {
                var multiplier = a[(i * size) + k] / pivot;
                a[(i * size) + k] = multiplier;
                y[i] -= multiplier * y[k];
                for (int j = k + 1; j < size; j++)
                    a[(i * size) + j] -= multiplier * a[(k * size) + j];
            }
        }

        for (int i = size - 1; i >= 0; i--)
            y[i] = (y[i] - Dot(a, (i * (size + 1)) + 1, y, i + 1, size - i - 1)) / a[i * (size + 1)];

        SpoilUnless(isSound, y, size);
    }

    /// <summary>Exchanges row k with each later one whose entry in column k is larger, in the lanes where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RaiseLargest(LaneView<T, TItem> a, LaneView<T, TItem> y, int size, int k)
    {
        for (int i = k + 1; i < size; i++)
        {
            var isLarger = Vector.GreaterThan(Vector.Abs(a[(i * size) + k]), Vector.Abs(a[k * (size + 1)]));
            Exchange(isLarger, y, k, i);
            for (int j = 0; j < size; j++)
                Exchange(isLarger, a, (k * size) + j, (i * size) + j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Exchange(Vector<T> mask, LaneView<T, TItem> items, int one, int other)
    {
        Vector<T> first = items[one], second = items[other];
        items[one] = Vector.ConditionalSelect(mask, second, first);
        items[other] = Vector.ConditionalSelect(mask, first, second);
    }

    /// <summary>The lanes in which a value is finite and above a floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> IsAbove(Vector<T> value, Vector<T> floor) => Vector.GreaterThan(value, floor) & Vector.IsFinite(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ClearBeyondDiagonal(LaneView<T, TItem> a, int size, int row)
    {
        for (int j = row + 1; j < size; j++)
            a[(row * size) + j] = default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SpoilUnless(Vector<T> isSound, LaneView<T, TItem> items, int count)
    {
        for (int i = 0; i < count; i++)
            items[i] = Vector.ConditionalSelect(isSound, items[i], new Vector<T>(T.NaN));
    }
}
