namespace Composable;

/// <summary>
/// A matrix B·S·Bᵀ with a diagonal S, known by the lines of B. The image of a vector v is S·Bᵀv, and a line's product with
/// the image is that item of the matrix times v. Several threads may use it at once.
/// </summary>
internal interface IFactor<T>
{
    /// <summary>The length of a line.</summary>
    int Length { get; }

    /// <summary>About how many multiply-adds a visit to a line takes.</summary>
    double Cost(int line);

    T Product(int line, ReadOnlySpan<T> image);

    /// <summary>Adds a multiple of a line, times S.</summary>
    void AddImage(int line, T factor, Span<T> image);

    /// <summary>Adds a multiple of a line as it is. For many lines, this and one <see cref="Scale"/> are faster.</summary>
    void Add(int line, T factor, Span<T> sum);

    /// <summary>Multiplies a sum of lines by S, and returns its product with what it was.</summary>
    double Scale(Span<T> sum);

    void Prefetch(int line);
}
