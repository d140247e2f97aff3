namespace Composable.Authoring;

/// <summary>
/// Products of dense matrices that are stored a row after another. Large ones are shared among the cores, to the same
/// bits on any number of them. Vectors that lie one after another, as a sketch's columns do, are the rows of such a
/// matrix.
/// </summary>
public static class Matrices
{
    /// <summary>C += factor·A·B.</summary>
    /// <param name="a">A, which has as many columns as B has rows.</param>
    /// <param name="b">B.</param>
    /// <param name="c">C, which must not overlap the others.</param>
    /// <param name="shape">The rows of C, the rows of B, and the columns of both.</param>
    /// <param name="factor">The factor.</param>
    /// <exception cref="ArgumentException">A span is too short for its shape.</exception>
    public static void AddProduct<T>(
        ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> c, (int Rows, int Inner, int Columns) shape, double factor = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => Add(new Strided<T>(a, shape.Inner, 1), b, c, shape, factor);

    /// <summary>C += factor·Aᵀ·B.</summary>
    /// <param name="a">A, which has as many rows as B.</param>
    /// <param name="b">B.</param>
    /// <param name="c">C, which must not overlap the others.</param>
    /// <param name="shape">The rows of C, the rows of B, and the columns of both.</param>
    /// <param name="factor">The factor.</param>
    /// <exception cref="ArgumentException">A span is too short for its shape.</exception>
    public static void AddTransposedProduct<T>(
        ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> c, (int Rows, int Inner, int Columns) shape, double factor = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => Add(new Strided<T>(a, 1, shape.Rows), b, c, shape, factor);

    /// <summary>C += factor·Aᵀ·A in the upper triangle, at half the cost. Entries below the diagonal are left with any value.</summary>
    /// <param name="a">A.</param>
    /// <param name="c">C, which is square and must not overlap A.</param>
    /// <param name="shape">The rows and columns of A.</param>
    /// <param name="factor">The factor.</param>
    /// <exception cref="ArgumentException">A span is too short for its shape.</exception>
    public static void AddGram<T>(ReadOnlySpan<T> a, Span<T> c, (int Rows, int Columns) shape, double factor = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (inner, size) = shape;
        Lengths.CheckMatrix(a.Length, inner, size, nameof(a));
        Lengths.CheckMatrix(c.Length, size, size, nameof(c));
        MatrixProduct<T>.Add(new(a, 1, size), a, size, c, size, (size, inner, size), factor, upperOnly: true);
    }

    private static void Add<T>(Strided<T> a, ReadOnlySpan<T> b, Span<T> c, (int Rows, int Inner, int Columns) shape, double factor)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Lengths.CheckMatrix(a.Values.Length, shape.Rows, shape.Inner, nameof(a));
        Lengths.CheckMatrix(b.Length, shape.Inner, shape.Columns, nameof(b));
        Lengths.CheckMatrix(c.Length, shape.Rows, shape.Columns, nameof(c));
        MatrixProduct<T>.Add(a, b, shape.Columns, c, shape.Columns, shape, factor);
    }
}
