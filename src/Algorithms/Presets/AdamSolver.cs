namespace Composable.Presets;

/// <summary>Adam on minibatches, with a step that decays so that the noise dies away. The step is in the variables' units.</summary>
[Solver]
[Minibatch]
[Adam]
[DecayingStep(Initial = 0.05, Guarded = true)]
public static partial class AdamSolver;
