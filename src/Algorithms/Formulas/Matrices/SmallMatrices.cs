using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// The matrix operations as plain loops, for one small matrix or for one in each lane. No loop branches on a value. The caller has
/// checked the spans' lengths.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <typeparam name="TItem">That type, or a vector of it.</typeparam>
internal static partial class SmallMatrices<T, TItem>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TItem : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(MatrixOperation operation, LaneView<T, TItem> y, LaneView<T, TItem> p, LaneView<T, TItem> q, MatrixShape shape, int sign)
    {
        var (rows, inner, columns) = shape;
        T factor = T.CreateTruncating(sign);
        switch (operation)
        {
            case MatrixOperation.AddProduct:
                AddProduct(y, p, (inner, 1), q, (columns, 1), shape, factor);
                break;
            case MatrixOperation.AddProductByTranspose:
                AddProduct(y, p, (columns, 1), q, (1, columns), new(rows, columns, inner), factor);
                break;
            case MatrixOperation.AddTransposedProduct:
                AddProduct(y, p, (1, inner), q, (columns, 1), new(inner, rows, columns), factor);
                break;
            case MatrixOperation.Solve:
                Solve(y, p, (rows, 1), rows);
                break;
            case MatrixOperation.SolveTransposed:
                Solve(y, p, (1, rows), rows);
                break;
            case MatrixOperation.SolveLower:
                SolveLower(y, p, rows);
                break;
            case MatrixOperation.SolveLowerTransposed:
                SolveLowerTransposed(y, p, rows);
                break;
            case MatrixOperation.SolveFactor:
                SolveFactor(y, p, rows);
                break;
            case MatrixOperation.SolveFactorTransposed:
                SolveFactorTransposed(y, p, rows);
                break;
            case MatrixOperation.Cholesky:
                Factor(y, rows);
                break;
            default:
                AddTriangular(operation, y, p, q, rows, factor);
                break;
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void AddProduct(
        LaneView<T, TItem> y, LaneView<T, TItem> p, (int Row, int Column) pSteps, LaneView<T, TItem> q, (int Row, int Column) qSteps,
        MatrixShape shape, T factor)
    {
        var (rows, inner, columns) = shape;
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                Vector<T> sum = default;
                for (int k = 0, left = i * pSteps.Row, right = j * qSteps.Column; k < inner; k++, left += pSteps.Column, right += qSteps.Row)
                    sum += p[left] * q[right];

                y[(i * columns) + j] += factor * sum;
            }
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void AddTriangular(MatrixOperation operation, LaneView<T, TItem> y, LaneView<T, TItem> p, LaneView<T, TItem> q, int size, T factor)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0, entry = i * size; j <= i; j++, entry++)
            {
                switch (operation)
                {
                    case MatrixOperation.AddLowerProduct:
                        y[i] += factor * p[entry] * q[j];
                        break;
                    case MatrixOperation.AddLowerTransposedProduct:
                        y[j] += factor * p[entry] * q[i];
                        break;
                    case MatrixOperation.AddLowerOuterProduct:
                        y[entry] += factor * p[i] * q[j];
                        break;
                    case MatrixOperation.AddFactorProduct:
                        y[entry] += factor * (Dot(p, i * size, q, j * size, j + 1) + Dot(q, i * size, p, j * size, j + 1));
                        break;
                    case MatrixOperation.AddSymmetricProduct:
                        y[entry] += factor * SymmetricEntry(p, q, size, (i, j), first: j);
                        break;
                    default:
                        throw new ArgumentOutOfRangeException(nameof(operation));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Dot(LaneView<T, TItem> a, int aStart, LaneView<T, TItem> b, int bStart, int count)
    {
        Vector<T> sum = default;
        for (int k = 0; k < count; k++)
            sum += a[aStart + k] * b[bStart + k];

        return sum;
    }

    /// <summary>An entry of (W + Wᵀ)·L, from the rows of L that start at the given one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> SymmetricEntry(LaneView<T, TItem> half, LaneView<T, TItem> lower, int size, (int Row, int Column) at, int first)
    {
        Vector<T> sum = default;
        for (int k = first; k <= at.Row; k++)
            sum += half[(at.Row * size) + k] * lower[(k * size) + at.Column];

        for (int k = Math.Max(first, at.Row); k < size; k++)
            sum += half[(k * size) + at.Row] * lower[(k * size) + at.Column];

        return sum;
    }
}
