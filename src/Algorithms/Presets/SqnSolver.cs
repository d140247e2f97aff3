namespace Composable.Presets;

/// <summary>Stochastic quasi-Newton (Byrd, Hansen, Nocedal and Singer 2016), with a guarded step and a diagonal H₀.</summary>
[Solver]
[Minibatch]
[AveragedIteratesSketch]
[Lbfgs]
[DecayingStep(Guarded = true)]
public static partial class SqnSolver;
