using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>The matrix operations by the library's blocked kernels.</summary>
internal static class LargeMatrices<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Run(MatrixOperation operation, Span<T> y, ReadOnlySpan<T> p, ReadOnlySpan<T> q, MatrixShape shape, int sign)
    {
        var (rows, inner, columns) = shape;
        T factor = T.CreateTruncating(sign);
        switch (operation)
        {
            case MatrixOperation.AddProduct:
                AddProduct(y, p, q, shape, sign);
                break;
            case MatrixOperation.AddProductByTranspose:
                AddProductByTranspose(y, p, q, shape, sign);
                break;
            case MatrixOperation.AddTransposedProduct when columns == 1:
                MatrixProduct<T>.Add(new(q, 0, 1), p, inner, y, inner, (1, rows, inner), sign);
                break;
            case MatrixOperation.AddTransposedProduct:
                MatrixProduct<T>.Add(new(p, 1, inner), q, columns, y, columns, (inner, rows, columns), sign);
                break;
            case MatrixOperation.AddSymmetricProduct:
                new SymmetricProduct<T>(y, p, q, rows, factor).Add();
                break;
            case MatrixOperation.Solve or MatrixOperation.SolveTransposed:
                Solve(y, p, isTransposed: operation == MatrixOperation.SolveTransposed);
                break;
            case MatrixOperation.SolveLower:
                Substitution.Lower(p, y);
                break;
            case MatrixOperation.SolveLowerTransposed:
                Substitution.LowerTransposed(p, y);
                break;
            case MatrixOperation.SolveFactor:
                new FactorDerivatives<T>(p, y, rows).Forward();
                break;
            case MatrixOperation.SolveFactorTransposed:
                new FactorDerivatives<T>(p, y, rows).Backward();
                break;
            case MatrixOperation.Cholesky:
                Factor(y, rows);
                break;
            default:
                AddByRows(operation, y, p, q, rows, factor);
                break;
        }
    }

    private static void AddProduct(Span<T> y, ReadOnlySpan<T> p, ReadOnlySpan<T> q, MatrixShape shape, int sign)
    {
        var (rows, inner, columns) = shape;
        if (columns == 1)
            AddByRows(MatrixOperation.AddProduct, y, p, q, rows, T.CreateTruncating(sign));
        else
            MatrixProduct<T>.Add(new(p, inner, 1), q, columns, y, columns, (rows, inner, columns), sign);
    }

    /// <summary>The product's kernel reads its second operand along the rows, so Q is copied.</summary>
    private static void AddProductByTranspose(Span<T> y, ReadOnlySpan<T> p, ReadOnlySpan<T> q, MatrixShape shape, int sign)
    {
        using var transposed = new Borrowed<T>(q.Length);
        Transposes.Copy(q, shape.Columns, transposed.Span, shape.Inner, (shape.Inner, shape.Columns));
        AddProduct(y, p, transposed.Span, new(shape.Rows, shape.Columns, shape.Inner), sign);
    }

    /// <summary>The products with a vector, which read each entry once, and the one that only a second forward derivative needs.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void AddByRows(MatrixOperation operation, Span<T> y, ReadOnlySpan<T> p, ReadOnlySpan<T> q, int rows, T factor)
    {
        for (int i = 0; i < rows; i++)
        {
            switch (operation)
            {
                case MatrixOperation.AddProduct:
                    y[i] += factor * RowOperations.Dot(q, p[(i * q.Length)..]);
                    break;
                case MatrixOperation.AddLowerProduct:
                    y[i] += factor * RowOperations.Dot(p.Slice(i * rows, i + 1), q);
                    break;
                case MatrixOperation.AddLowerTransposedProduct:
                    RowOperations.AddScaled(y[..(i + 1)], factor * q[i], p[(i * rows)..]);
                    break;
                case MatrixOperation.AddLowerOuterProduct:
                    RowOperations.AddScaled(y.Slice(i * rows, i + 1), factor * p[i], q);
                    break;
                case MatrixOperation.AddFactorProduct:
                    AddFactorRow(y.Slice(i * rows, i + 1), p, q, rows, factor);
                    break;
                default:
                    throw new ArgumentOutOfRangeException(nameof(operation));
            }
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void AddFactorRow(Span<T> row, ReadOnlySpan<T> p, ReadOnlySpan<T> q, int size, T factor)
    {
        int start = (row.Length - 1) * size;
        for (int j = 0; j < row.Length; j++)
            row[j] += factor * (RowOperations.Dot(p.Slice(j * size, j + 1), q[start..]) + RowOperations.Dot(q.Slice(j * size, j + 1), p[start..]));
    }

    private static void Solve(Span<T> vector, ReadOnlySpan<T> matrix, bool isTransposed)
    {
        using var copy = new Borrowed<T>(matrix.Length);
        using var exchanges = new Borrowed<int>(vector.Length);
        matrix.CopyTo(copy.Span);
        var factors = new PivotedLu<T>(copy.Span, exchanges.Span);
        if (!factors.TryFactor())
            vector.Fill(T.NaN);
        else if (isTransposed)
            factors.SolveTransposed(vector);
        else
            factors.Solve(vector);
    }

    /// <summary>The library factors the upper triangle, whose rows suit its products.</summary>
    private static void Factor(Span<T> matrix, int size)
    {
        Transposes.MirrorUp(matrix, size);
        if (Cholesky.TryFactor(matrix, size))
            Transposes.MoveDown(matrix, size, size);
        else
            matrix.Fill(T.NaN);
    }
}
