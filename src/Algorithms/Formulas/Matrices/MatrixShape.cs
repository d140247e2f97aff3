namespace Composable.Authoring;

/// <summary>
/// The sizes of a product of Rows × Inner and Inner × Columns. A square matrix with a vector has one column, and an operation on square
/// matrices has the same size three times.
/// </summary>
internal readonly record struct MatrixShape(int Rows, int Inner, int Columns)
{
    /// <summary>Up to this size in each direction, plain loops beat the blocked kernels' preparations.</summary>
    private const int LargestSmall = 8;

    public bool IsSmall => Rows <= LargestSmall && Inner <= LargestSmall && Columns <= LargestSmall;
}
