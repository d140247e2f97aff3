namespace Composable.Presets;

/// <summary>Newton's method on a sparse Hessian, damped, with an L1 penalty and bounds.</summary>
[Solver]
[ActiveSet]
[SparseNewton]
[TrustRegion]
public static partial class SparseNewtonSolver;
