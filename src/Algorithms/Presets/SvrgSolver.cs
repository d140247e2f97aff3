namespace Composable.Presets;

/// <summary>First-order SVRG, with an adaptive step.</summary>
[Solver]
[Proximal]
[Svrg(BatchSize = 1)]
[SmoothnessInitialMetric]
[IdentityMetric]
[AdaptiveStep(Initial = 0.25)]
public static partial class SvrgSolver;
