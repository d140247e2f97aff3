using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>The matrix operations that generated derivatives call. The target must not overlap the other operands.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaMatrices
{
    /// <summary>Throws unless a span is just as long as a matrix of the given shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CheckShape(int length, int rows, int columns, string name)
    {
        if ((rows | columns) < 0 || length != (long)rows * columns)
            throw WrongShape(length, rows, columns, name);
    }

    /// <summary>Does an operation.</summary>
    /// <param name="operation">Which.</param>
    /// <param name="y">The target.</param>
    /// <param name="p">The first other operand, or nothing.</param>
    /// <param name="q">The second, or nothing.</param>
    /// <param name="sizes">Those of the product that the operation does, or is the inverse or a derivative of.</param>
    /// <param name="sign">1 or −1.</param>
    [MethodImpl(Compile.OutOfLine)]
    public static void Run<T>(
        MatrixOperation operation, Span<T> y, ReadOnlySpan<T> p, ReadOnlySpan<T> q, (int Rows, int Inner, int Columns) sizes, int sign)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = Checked(operation, (y.Length, p.Length, q.Length), sizes);
        if (shape.IsSmall)
            SmallMatrices<T, T>.Run(operation, new(y), new(p), new(q), shape, sign);
        else
            LargeMatrices<T>.Run(operation, y, p, q, shape, sign);
    }

    /// <summary>The same for a step of a derivative, in which 0 times anything is 0. So a factor that failed and is not used does no harm.</summary>
    /// <inheritdoc cref="Run"/>
    [MethodImpl(Compile.OutOfLine)]
    public static void RunDerivative<T>(
        MatrixOperation operation, Span<T> y, ReadOnlySpan<T> p, ReadOnlySpan<T> q, (int Rows, int Inner, int Columns) sizes, int sign)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool givesZero = operation < MatrixOperation.Solve ? IsZero(p) || IsZero(q) : IsZero<T>(y);
        if (!givesZero)
            Run(operation, y, p, q, sizes, sign);
    }

    /// <summary>Does an operation with a matrix in each lane. Lanes outside the mask keep their values.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void RunLanes<T>(
        MatrixOperation operation, Span<Vector<T>> y, ReadOnlySpan<Vector<T>> p, ReadOnlySpan<Vector<T>> q,
        (int Rows, int Inner, int Columns) sizes, int sign, Vector<T> mask)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shape = Checked(operation, (y.Length, p.Length, q.Length), sizes);
        if (!shape.IsSmall)
            RunByLane(operation, y, p, q, shape, sign, mask);
        else if (Vector.AllWhereAllBitsSet(mask))
            SmallMatrices<T, Vector<T>>.Run(operation, new(y), new(p), new(q), shape, sign);
        else
            RunMasked(operation, y, p, q, shape, sign, mask);
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void RunMasked<T>(
        MatrixOperation operation, Span<Vector<T>> y, ReadOnlySpan<Vector<T>> p, ReadOnlySpan<Vector<T>> q,
        MatrixShape shape, int sign, Vector<T> mask)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<Vector<T>> result = stackalloc Vector<T>[y.Length];
        y.CopyTo(result);
        SmallMatrices<T, Vector<T>>.Run(operation, new(result), new(p), new(q), shape, sign);
        for (int i = 0; i < y.Length; i++)
            y[i] = Vector.ConditionalSelect(mask, result[i], y[i]);
    }

    /// <summary>Large matrices fill the vectors by themselves, so each lane's are copied out in turn.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void RunByLane<T>(
        MatrixOperation operation, Span<Vector<T>> y, ReadOnlySpan<Vector<T>> p, ReadOnlySpan<Vector<T>> q,
        MatrixShape shape, int sign, Vector<T> mask)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var room = new Borrowed<T>(y.Length + p.Length + q.Length);
        Span<T> target = room.Span[..y.Length], first = room.Span.Slice(y.Length, p.Length), second = room.Span[^q.Length..];
        var numbers = MemoryMarshal.Cast<Vector<T>, T>(y);
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            if (!FormulaLanes.Has(mask, lane))
                continue;

            CopyLane(y, lane, target);
            CopyLane(p, lane, first);
            CopyLane(q, lane, second);
            LargeMatrices<T>.Run(operation, target, first, second, shape, sign);
            for (int i = 0; i < target.Length; i++)
                numbers[(i * Vector<T>.Count) + lane] = target[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyLane<T>(ReadOnlySpan<Vector<T>> from, int lane, Span<T> to)
        where T : unmanaged
    {
        var numbers = MemoryMarshal.Cast<Vector<T>, T>(from);
        for (int i = 0; i < to.Length; i++)
            to[i] = numbers[(i * Vector<T>.Count) + lane];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsZero<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (T value in values)
        {
            if (value != T.Zero)
                return false;
        }

        return true;
    }

    /// <summary>The shape, if the operands have the lengths that the unchecked kernels rely on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static MatrixShape Checked(MatrixOperation operation, (long Y, long P, long Q) lengths, (int Rows, int Inner, int Columns) sizes)
    {
        var (rows, inner, columns) = sizes;
        long left = (long)rows * inner, right = (long)inner * columns, product = (long)rows * columns, square = (long)rows * rows;
        bool fits = operation switch
        {
            MatrixOperation.AddProduct => lengths == (product, left, right),
            MatrixOperation.AddProductByTranspose => lengths == (left, product, right),
            MatrixOperation.AddTransposedProduct => lengths == (right, left, product),
            MatrixOperation.AddLowerProduct or MatrixOperation.AddLowerTransposedProduct => lengths == (rows, square, rows),
            MatrixOperation.AddLowerOuterProduct => lengths == (square, rows, rows),
            MatrixOperation.AddFactorProduct or MatrixOperation.AddSymmetricProduct => lengths == (square, square, square),
            MatrixOperation.SolveFactor or MatrixOperation.SolveFactorTransposed => lengths == (square, square, 0),
            MatrixOperation.Cholesky => lengths == (square, 0, 0),
            _ => lengths == (rows, square, 0),
        };
        return fits && (rows | inner | columns) >= 0 ? new(rows, inner, columns) : throw Misfit();
    }

    private static ArgumentException Misfit() => new("The operands do not have the sizes of the operation.");

    private static ArgumentException WrongShape(int length, int rows, int columns, string name) => (rows | columns) < 0
        ? new($"A matrix cannot be {rows} × {columns}.", name)
        : new($"A matrix of {rows} × {columns} has {(long)rows * columns} values, but the span has {length}.", name);
}
