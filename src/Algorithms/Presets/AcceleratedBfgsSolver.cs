namespace Composable.Presets;

/// <summary>BFGS with an accelerated metric update (Gower, Hanzely, Richtárik and Stich 2018, Algorithm 3), with a line search.</summary>
[Solver]
[ActiveSet]
[AcceleratedBfgs]
public static partial class AcceleratedBfgsSolver;
