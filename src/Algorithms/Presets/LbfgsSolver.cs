namespace Composable.Presets;

/// <summary>L-BFGS with a strong-Wolfe line search: the solver for any smooth function.</summary>
[Solver]
[ActiveSet]
[Lbfgs]
public static partial class LbfgsSolver;
