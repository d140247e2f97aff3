namespace Composable.Presets;

/// <summary>SARAH, with an adaptive step.</summary>
[Solver]
[Proximal]
[Sarah(BatchSize = 1)]
[SmoothnessInitialMetric]
[IdentityMetric]
[AdaptiveStep(Initial = 0.25)]
public static partial class SarahSolver;
