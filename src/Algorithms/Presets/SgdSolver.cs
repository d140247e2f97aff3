namespace Composable.Presets;

/// <summary>Stochastic gradient descent with a decaying step. It is quick to get near the optimum, and very slow to reach it.</summary>
[Solver]
[Minibatch(BatchSize = 1)]
[SmoothnessInitialMetric]
[IdentityMetric]
[DecayingStep(Initial = 0.25, Guarded = true)]
public static partial class SgdSolver;
