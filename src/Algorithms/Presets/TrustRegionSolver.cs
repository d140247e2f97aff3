namespace Composable.Presets;

/// <summary>Newton's method by conjugate gradients in a trust region, with an L1 penalty and bounds (Steihaug 1983).</summary>
[Solver]
[ActiveSet]
[NewtonCg]
[TrustRegion]
public static partial class TrustRegionSolver;
