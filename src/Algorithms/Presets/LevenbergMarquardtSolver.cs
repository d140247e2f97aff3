namespace Composable.Presets;

/// <summary>The method of Levenberg and Marquardt, with bounds: the solver for least squares in up to some hundreds of variables.</summary>
[Solver]
[ActiveSet]
[GaussNewton]
[TrustRegion]
public static partial class LevenbergMarquardtSolver;
