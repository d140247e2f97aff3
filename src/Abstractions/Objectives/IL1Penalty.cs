namespace Composable;

/// <summary>
/// An objective that may have a penalty Σ weight·|x| on top of the smooth part that it evaluates. A solver adds the
/// penalty, or throws if it cannot honour it.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IL1Penalty<T> : IObjective<T>
{
    /// <summary>Whether any weight is above 0.</summary>
    bool HasL1Penalty { get; }

    /// <summary>Writes the weight of each variable.</summary>
    void L1Weights(Span<T> weights);
}
