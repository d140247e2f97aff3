namespace Composable;

/// <summary>A finite sum whose terms have weights.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IRowWeights<T> : IFiniteSum<T>
{
    /// <summary>Writes each row's weight, in any unit. The weights are part of the terms already.</summary>
    void RowWeights(Span<T> weights);
}
