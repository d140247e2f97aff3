namespace Composable.Presets;

/// <summary>The method of Levenberg and Marquardt on a sparse Jacobian, with bounds: bundle adjustment, pose graphs, chains and grids.</summary>
[Solver]
[ActiveSet]
[SparseGaussNewton]
[TrustRegion]
public static partial class SparseLevenbergMarquardtSolver;
