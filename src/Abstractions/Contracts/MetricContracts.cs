namespace Composable.Authoring;

/// <summary>A metric that learns from sketches at <see cref="Stage.Learn"/>.</summary>
[Contract("a metric that learns curvature")]
public interface ILearningMetric : ISketchUser;

/// <summary>A metric whose direction allows for <see cref="SolverState{T}.Constraints"/> by itself.</summary>
[Contract("a metric that allows for constraints")]
public interface IConstrainedMetric;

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

/// <summary>An initial metric with a factor L₀, so that L₀L₀ᵀ = H₀.</summary>
/// <typeparam name="T">The number type.</typeparam>
[Contract("an initial metric with a factor")]
public interface IFactoredInitialMetric<T> : IInitialMetric<T>
{
    /// <summary>Replaces <paramref name="vector"/> by L₀ times it.</summary>
    void ApplyFactor(Span<T> vector);
}

/// <summary>
/// An initial metric that is a multiple of the identity, except perhaps for an intercept. It keeps sparse steps sparse.
/// </summary>
[Contract("an initial metric that is a multiple of the identity")]
public interface IUniformInitialMetric
{
    /// <summary>The multiple.</summary>
    double Scale { get; }

    /// <summary>The multiple for the last variable, which differs only if that is an intercept.</summary>
    double LastScale { get; }
}

/// <summary>An initial metric that takes its scale from the rows' Lipschitz constants, as the sampling weights them.</summary>
[Contract("an initial metric scaled by the rows' smoothness")]
public interface ISmoothnessScale;

/// <summary>A metric with a factor L, so that LLᵀ = H.</summary>
/// <typeparam name="T">The number type.</typeparam>
[Contract("a metric in factored form")]
public interface IFactoredMetric<T>
{
    /// <summary>Turns column <paramref name="index"/> of the initial metric's factor into that column of L.</summary>
    void UpdateFactorColumn(int index, Span<T> column);
}
