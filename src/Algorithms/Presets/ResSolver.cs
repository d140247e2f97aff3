namespace Composable.Presets;

/// <summary>Regularised stochastic BFGS (Mokhtari and Ribeiro 2014), with a guarded step and a diagonal H₀.</summary>
[Solver]
[Minibatch]
[SecantSketch]
[RegularizedBfgs]
[DecayingStep(Guarded = true)]
public static partial class ResSolver;
