namespace Composable;

/// <summary>A stored square matrix that can take itself to be symmetric, and so read only half of its memory for a product.</summary>
internal interface ISymmetricProduct<T>
{
    /// <summary>Multiplies by the symmetric matrix that has this one's lower triangle.</summary>
    void MultiplyByLower(ReadOnlySpan<T> vector, Span<T> product);
}
