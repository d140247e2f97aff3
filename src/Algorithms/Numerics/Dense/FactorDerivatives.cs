using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The derivative of the Cholesky factorisation A = LLᵀ, and its transpose, for row-major matrices. Each works in place on a lower
/// triangle, halves it so that most of the work is a matrix product, and costs about twice the factorisation (Murray 2016).
/// </summary>
internal readonly ref struct FactorDerivatives<T>(ReadOnlySpan<T> factor, Span<T> matrix, int size)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many rows are solved by plain loops. Halves are multiples of it, which fills the products' register blocks.</summary>
    private const int LeafRows = 12;

    private readonly ReadOnlySpan<T> _factor = factor;
    private readonly Span<T> _matrix = matrix;

    /// <summary>Replaces a change Y of A by the change Z of L: Z·Lᵀ + L·Zᵀ = Y.</summary>
    public void Forward()
    {
        Transposes.MirrorUp(_matrix, size);
        using var corner = new Borrowed<T>(((size / 2) + 1) * ((size / 2) + 1));
        Forward(0, size, corner.Span);
    }

    /// <summary>Replaces the slopes Y by L with the slopes W by the lower triangle of A: the lower triangle of (W + Wᵀ)·L is Y.</summary>
    public void Backward()
    {
        Transposes.MirrorUp(_matrix, size);
        Backward(0, size);
        for (int i = 0; i < size; i++)
        {
            var row = _matrix.Slice(i * (size + 1), size - i);
            row[0] *= 0.5.To<T>();
            row[1..].Clear();
        }
    }

    private static int Middle(int first, int end) => first + Math.Max(LeafRows, (end - first) / 2 / LeafRows * LeafRows);

    private Span<T> At(int row, int column) => _matrix[((row * size) + column)..];

    private ReadOnlySpan<T> FactorAt(int row, int column) => _factor[((row * size) + column)..];

    /// <summary>Takes a diagonal block of Y in its upper triangle, and leaves that of Z in its lower one.</summary>
    private void Forward(int first, int end, Span<T> room)
    {
        if (end - first <= LeafRows)
        {
            ForwardLeaf(first, end);
            Transposes.MoveDown(At(first, first), size, end - first);
            return;
        }

        int middle = Middle(first, end), top = middle - first, rest = end - middle;
        Forward(first, middle, room);

        // L₁₁·Z₂₁ᵀ = Y₁₂ − Z₁₁·L₂₁ᵀ.
        Span<T> corner = room[..(top * rest)], side = At(first, middle), last = At(middle, middle);
        Transposes.Copy(FactorAt(middle, first), size, corner, rest, (rest, top));
        MatrixProduct<T>.Add(new(At(first, first), size, 1), corner, rest, side, size, (top, top, rest), -1);
        BlockSubstitution<T>.Solve(TriangleKind.Lower, FactorAt(first, first), side, size, (top, rest));

        // Y₂₂ −= Z₂₁·L₂₁ᵀ + L₂₁·Z₂₁ᵀ.
        MatrixProduct<T>.Add(new(side, 1, size), corner, rest, last, size, (rest, top, rest), -1, upperOnly: true);
        MatrixProduct<T>.Add(new(corner, 1, rest), side, size, last, size, (rest, top, rest), -1, upperOnly: true);
        Transposes.Copy<T>(side, size, At(middle, first), size, (top, rest));
        for (int i = first; i < middle; i++)
            At(i, middle)[..rest].Clear();

        Forward(middle, end, room);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void ForwardLeaf(int first, int end)
    {
        for (int j = first; j < end; j++)
        {
            T pivot = _factor[j * (size + 1)];
            for (int i = j; i < end; i++)
            {
                T sum = _matrix[(j * size) + i];
                for (int k = first; k < j; k++)
                    sum -= (_matrix[(k * size) + i] * _factor[(j * size) + k]) + (_factor[(i * size) + k] * _matrix[(k * size) + j]);

                _matrix[(j * size) + i] = i == j ? sum / (pivot + pivot) : (sum - (_factor[(i * size) + j] * _matrix[j * (size + 1)])) / pivot;
            }
        }
    }

    /// <summary>Takes a diagonal block of Yᵀ in its upper triangle, and leaves all of that block of S = W + Wᵀ.</summary>
    private void Backward(int first, int end)
    {
        if (end - first <= LeafRows)
        {
            BackwardLeaf(first, end);
            return;
        }

        int middle = Middle(first, end), top = middle - first, rest = end - middle;
        Backward(middle, end);

        // L₁₁ᵀ·S₁₂ = Y₂₁ᵀ − L₂₁ᵀ·S₂₂.
        var corner = new Strided<T>(FactorAt(middle, first), 1, size);
        Span<T> side = At(first, middle), below = At(middle, first);
        MatrixProduct<T>.Add(corner, At(middle, middle), size, side, size, (top, rest, rest), -1);
        BlockSubstitution<T>.Solve(TriangleKind.LowerTransposed, FactorAt(first, first), side, size, (top, rest));
        Transposes.Copy<T>(side, size, below, size, (top, rest));

        // Y₁₁ᵀ −= L₂₁ᵀ·S₂₁.
        MatrixProduct<T>.Add(corner, below, size, At(first, first), size, (top, rest, top), -1, upperOnly: true);
        Backward(first, middle);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void BackwardLeaf(int first, int end)
    {
        for (int j = end - 1; j >= first; j--)
        {
            for (int i = end - 1; i >= j; i--)
            {
                T sum = _matrix[(j * size) + i];
                for (int k = j + 1; k < end; k++)
                    sum -= _matrix[(i * size) + k] * _factor[(k * size) + j];

                sum /= _factor[j * (size + 1)];
                _matrix[(j * size) + i] = sum;
                _matrix[(i * size) + j] = sum;
            }
        }
    }
}
