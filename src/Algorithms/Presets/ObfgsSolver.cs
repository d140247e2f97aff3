namespace Composable.Presets;

/// <summary>Online BFGS (Schraudolph, Yu and Günter 2007), with a guarded step and a diagonal H₀.</summary>
[Solver]
[Minibatch]
[SecantSketch]
[Bfgs]
[DecayingStep(Guarded = true)]
public static partial class ObfgsSolver;
