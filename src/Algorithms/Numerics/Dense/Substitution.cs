using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Solves a triangular system for one vector, in place. The triangle is in a row-major matrix and is always read along its rows. In
/// an upper one, a zero on the diagonal stands for a variable that was dropped, whose unknown is 0.
/// </summary>
internal static class Substitution
{
    /// <summary>v ← L⁻¹v.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void Lower<T>(ReadOnlySpan<T> matrix, Span<T> vector, bool hasUnitDiagonal = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < vector.Length; i++)
        {
            var row = matrix.Slice(i * vector.Length, i + 1);
            T rest = vector[i] - RowOperations.Dot<T>(vector[..i], row);
            vector[i] = hasUnitDiagonal ? rest : rest / row[i];
        }
    }

    /// <summary>v ← L⁻ᵀv.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void LowerTransposed<T>(ReadOnlySpan<T> matrix, Span<T> vector, bool hasUnitDiagonal = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = vector.Length - 1; i >= 0; i--)
        {
            var row = matrix.Slice(i * vector.Length, i + 1);
            if (!hasUnitDiagonal)
                vector[i] /= row[i];

            RowOperations.AddScaled(vector[..i], -vector[i], row);
        }
    }

    /// <summary>With R = [R₁ R₂], whose R₁ is square with this many rows, replaces (v₁, v₂) by (R₁⁻¹(v₁ − R₂v₂), v₂).</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void Upper<T>(ReadOnlySpan<T> matrix, int stride, int rows, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = rows - 1; i >= 0; i--)
        {
            var row = matrix.Slice(i * (stride + 1), vector.Length - i);
            T rest = vector[i];

            // The newest unknown comes last, so that the rest of the sum need not wait for it.
            if (row.Length > 1)
                rest = rest - RowOperations.Dot<T>(row[2..], vector[(i + 2)..]) - (row[1] * vector[i + 1]);

            vector[i] = row[0] == T.Zero ? T.Zero : rest / row[0];
        }
    }

    /// <summary>v ← R⁻ᵀv.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void UpperTransposed<T>(ReadOnlySpan<T> matrix, int stride, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < vector.Length; i++)
        {
            var row = matrix.Slice(i * (stride + 1), vector.Length - i);
            T solved = row[0] == T.Zero ? T.Zero : vector[i] / row[0];
            vector[i] = solved;
            RowOperations.AddScaledToTail(vector[(i + 1)..], -solved, row[1..]);
        }
    }
}
