using System.Diagnostics.CodeAnalysis;

namespace Composable.Kernels;

/// <summary>Checks of the spans that public routines pass on to unchecked kernels.</summary>
internal static class Lengths
{
    [DoesNotReturn]
    public static void ThrowUnequal(int one, int other) =>
        throw new ArgumentException($"The vectors must be equally long, but have {one} and {other} values.");

    public static void CheckMatrix(int length, int rows, int columns, string name)
    {
        if (rows < 0 || columns < 0 || length < (long)rows * columns)
            throw new ArgumentException($"A matrix of {rows} × {columns} does not fit in {length} values.", name);
    }
}
