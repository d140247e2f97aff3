namespace Composable.Presets;

/// <summary>SAGA, with the step 1/(3L) of its convergence proof.</summary>
[Solver]
[Proximal]
[Saga(BatchSize = 1)]
[SmoothnessInitialMetric]
[IdentityMetric]
[ConstantStep(Size = 0.33)]
public static partial class SagaSolver;
