namespace Composable.Presets;

/// <summary>Nonlinear conjugate gradients. It keeps one pair where L-BFGS keeps ten, and usually takes more evaluations.</summary>
[Solver]
[ActiveSet]
[NonlinearCg]
[WolfeLineSearch(Curvature = 0.1)]
public static partial class NonlinearCgSolver;
