namespace Composable.Presets;

/// <summary>L-BFGS from a sketched Hessian on a growing sample: the fastest for up to a few thousand features.</summary>
[Solver]
[GrowingSample]
[SketchedHessian]
[Lbfgs(Memory = 5)]
public static partial class SketchedSolver;

/// <summary>L-BFGS from the Hessian's diagonal with a nearly exact line search: the fastest for many sparse features.</summary>
[Solver]
[DiagonalInitialMetric(Damping = 7)]
[Lbfgs]
[MarginLineSearch]
public static partial class WideSolver;

/// <summary>Proximal Newton on a growing sample: the fastest with an L1 penalty or bounds, for up to a few thousand features.</summary>
[Solver]
[ActiveSet]
[GrowingSample]
[ProximalNewton]
public static partial class ProximalNewtonSolver;

/// <summary>Proximal Newton on the columns that matter: the fastest with an L1 penalty or bounds, for many features.</summary>
[Solver]
[ActiveSet]
[WorkingSetNewton]
public static partial class WorkingSetSolver;

/// <summary>Dual coordinate ascent: the fastest for a squared, Huber or squared hinge loss with more features than rows.</summary>
[Solver]
[DualAscent]
[ConstantStep(Size = 1)]
public static partial class DualSolver;

/// <summary>L-BFGS from a sketched Hessian for each class: the fastest for a softmax with up to a thousand or so features.</summary>
[Solver]
[ClassFactors]
[Lbfgs]
[MarginLineSearch]
public static partial class ClassFactorSolver;

/// <summary>Proximal Newton on all rows, for a model with few variables on which L-BFGS is slow.</summary>
[Solver]
[ActiveSet]
[ProximalNewton]
internal static partial class DenseNewtonSolver;

/// <summary>L-BFGS from the Hessian's diagonal, for a model with many variables on which plain L-BFGS is slow.</summary>
[Solver]
[ActiveSet]
[DiagonalInitialMetric]
[Lbfgs]
internal static partial class DiagonalLbfgsSolver;
