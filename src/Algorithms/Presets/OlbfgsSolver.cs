namespace Composable.Presets;

/// <summary>Online L-BFGS (Mokhtari and Ribeiro 2015), with a guarded step and a diagonal H₀.</summary>
[Solver]
[Minibatch]
[SecantSketch]
[Lbfgs]
[DecayingStep(Guarded = true)]
public static partial class OlbfgsSolver;
