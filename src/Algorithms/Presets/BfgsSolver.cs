namespace Composable.Presets;

/// <summary>Dense BFGS with a line search, for up to a few thousand variables.</summary>
[Solver]
[ActiveSet]
[Bfgs]
public static partial class BfgsSolver;
