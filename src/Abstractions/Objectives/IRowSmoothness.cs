namespace Composable;

/// <summary>A finite sum that knows how sharply each of its terms can curve.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IRowSmoothness<T> : IFiniteSum<T>
{
    /// <summary>Writes, for each row, the Lipschitz constant Lᵢ of its term's gradient.</summary>
    void RowSmoothness(Span<T> constants);
}
