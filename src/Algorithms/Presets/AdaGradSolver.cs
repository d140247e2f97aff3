namespace Composable.Presets;

/// <summary>AdaGrad on minibatches. Its metric shortens the steps by itself, so the step size decays only very slowly.</summary>
[Solver]
[Minibatch]
[AdaGrad]
[DecayingStep(Initial = 0.5, HalvingTime = 10_000, Guarded = true)]
public static partial class AdaGradSolver;
