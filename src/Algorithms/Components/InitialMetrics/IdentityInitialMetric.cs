namespace Composable;

/// <summary>H₀ = I, as the papers have it. The step size must then suit the data's units.</summary>
[Component(Slot.InitialMetric, typeof(IdentityInitialMetric<>), "the identity", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class IdentityInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="IdentityInitialMetricAttribute"/>.</summary>
public readonly struct IdentityInitialMetric<T> : IFactoredInitialMetric<T>, IUniformInitialMetric
{
    /// <inheritdoc/>
    public double Scale => 1;

    /// <inheritdoc/>
    public double LastScale => 1;

    /// <inheritdoc/>
    public void ApplyFactor(Span<T> vector)
    {
    }

    /// <inheritdoc/>
    public void Apply(Span<T> vector)
    {
    }
}
