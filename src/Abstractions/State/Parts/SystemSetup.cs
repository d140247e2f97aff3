namespace Composable.Authoring;

/// <summary>What only a run has that solves a system or inverts a matrix. The default value is that of a minimisation.</summary>
/// <param name="IsSystem">Whether this is such a run.</param>
/// <param name="RightHandSides">The right-hand sides, one after another. An inversion has none.</param>
/// <param name="DefaultSketchSize">The columns of a sketch whose size was not given.</param>
internal readonly record struct SystemSetup<T>(bool IsSystem, Buffer<T> RightHandSides, int DefaultSketchSize)
    where T : unmanaged
{
    /// <summary>A step factors a matrix as wide as its sketch, which beyond this costs more than the wider sketch gains.</summary>
    private const int MostColumnsOfASolve = 32;

    /// <summary>A step reads and writes the whole inverse whatever its width, so a wide one costs little more.</summary>
    private const int MostColumnsOfAnInversion = 128;

    private const int RowsPerColumnOfAnInversion = 8;

    public static SystemSetup<T> ForSolve(ILinearOperator<T> matrix, Buffer<T> rightHandSides) =>
        new(true, rightHandSides, Math.Min(MostColumnsOfASolve, Root(Math.Min(matrix.Rows, matrix.Columns))));

    public static SystemSetup<T> ForInversion(int rows) =>
        new(true, default, Math.Min(MostColumnsOfAnInversion, Math.Max(rows / RowsPerColumnOfAnInversion, Root(rows))));

    private static int Root(int size) => (int)Math.Ceiling(Math.Sqrt(size));
}
