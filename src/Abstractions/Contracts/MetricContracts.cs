namespace Composable.Authoring;

/// <summary>A metric that learns from sketches at <see cref="Stage.Learn"/>.</summary>
[Contract("a metric that learns curvature")]
public interface ILearningMetric;

/// <summary>A metric that stays at H₀.</summary>
[Contract("a metric that stays at its initial value")]
public interface IFixedMetric;

/// <summary>A symmetric positive definite matrix H₀, known by its action.</summary>
/// <typeparam name="T">The number type.</typeparam>
[Contract("an initial metric")]
public interface IInitialMetric<T>
{
    /// <summary>Replaces <paramref name="vector"/> by H₀ times it.</summary>
    void Apply(Span<T> vector);
}

/// <summary>The initial metric H₀ = I.</summary>
[Contract("the identity as initial metric")]
public interface IIdentityInitialMetric;
