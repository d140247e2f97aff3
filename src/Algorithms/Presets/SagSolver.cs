namespace Composable.Presets;

/// <summary>The stochastic average gradient, with the step 1/L.</summary>
[Solver]
[Proximal]
[Sag(BatchSize = 1)]
[SmoothnessInitialMetric]
[IdentityMetric]
[ConstantStep(Size = 1)]
public static partial class SagSolver;
