namespace Composable.Presets;

/// <summary>Gauss-Newton by conjugate gradients in a trust region, with bounds: least squares in very many variables.</summary>
[Solver]
[ActiveSet]
[GaussNewtonCg]
[TrustRegion]
public static partial class GaussNewtonCgSolver;
