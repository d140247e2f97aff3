namespace Composable.Authoring;

/// <summary>The moments at which a component's hooks can run, in order. A stage without hooks is left out of the loop.</summary>
public enum Stage
{
    /// <summary>Once, before the loop: take buffers and choose sizes.</summary>
    [Stage(Phase.Setup, "Take buffers and choose sizes.", Online = true)]
    Initialize = 100,

    /// <summary>Find the value and gradient at the point where an epoch starts.</summary>
    [Stage(Phase.Assess, "Evaluate the current point.", RequiredBy = SolverTasks.Minimize, Online = true)]
    Evaluate = 200,

    /// <summary>Compare the new point with <see cref="SolverState{T}.Anchor"/>, which is still the previous one.</summary>
    [Stage(Phase.Assess, "Compare it with the last accepted point.")]
    Review = 300,

    /// <summary>Drop what has been learnt. Runs after <see cref="SolverState{T}.Undo"/>.</summary>
    [Stage(Phase.Assess, "After a move was undone, drop what led to it.", When = nameof(SolverState<>.WasUndone), Online = true)]
    Restart = 400,

    /// <summary>
    /// Have the last word on the point before it is accepted. For a system, call <see cref="SolverState{T}.SetValue"/>.
    /// </summary>
    [Stage(Phase.Assess, "Settle the point's value.", RequiredBy = SolverTasks.Solve | SolverTasks.Invert)]
    Assess = 450,

    /// <summary>Decide whether the accepted point is the answer.</summary>
    [Stage(Phase.Judge, "Test for convergence.", RequiredBy = SolverTasks.Minimize | SolverTasks.Solve | SolverTasks.Invert)]
    Test = 500,

    /// <summary>Get ready for the steps from the accepted point.</summary>
    [Stage(Phase.Prepare, "Get ready to move on.", Online = true)]
    Prepare = 600,

    /// <summary>Set <see cref="SolverState{T}.StepSize"/>.</summary>
    [Stage(Phase.Step, "Set up the step.", Online = true)]
    Schedule = 700,

    /// <summary>Fill <see cref="SolverState{T}.BatchRows"/> and <see cref="SolverState{T}.BatchWeights"/>.</summary>
    [Stage(Phase.Step, "Draw a batch of rows.")]
    Sample = 800,

    /// <summary>
    /// Take the whole step in a cheaper way if possible, and return whether that was done. The later stages of the step
    /// are then skipped.
    /// </summary>
    [Stage(Phase.Step, "Where the objective allows it, take the whole step in a cheaper way.", Flow = StageFlow.Shortcut)]
    Shortcut = 900,

    /// <summary>Write an estimate to <see cref="SolverState{T}.Gradient"/>. A hook here gives the solver an inner loop.</summary>
    [Stage(Phase.Step, "Estimate the gradient.", Repeats = true, Online = true)]
    Estimate = 1000,

    /// <summary>Write directions to <see cref="SolverState{T}.Sketch"/>, and return whether there are any this step.</summary>
    [Stage(Phase.Step, "Go on with the sketch's directions D, when it has some.", Flow = StageFlow.Gate, Online = true)]
    Sketch = 1100,

    /// <summary>Write the Hessian's products with the sketch's directions.</summary>
    [Stage(Phase.Step, "Measure Y = ∇²f·D.", Flow = StageFlow.Gated, Online = true)]
    Measure = 1200,

    /// <summary>Update the metric from the sketch's directions and products.</summary>
    [Stage(Phase.Step, "Update H so that H·Y = D.", Flow = StageFlow.Gated, Online = true)]
    Learn = 1300,

    /// <summary>Write <see cref="SolverState{T}.Direction"/>.</summary>
    [Stage(Phase.Step, "Find the direction −H·g.", RequiredBy = SolverTasks.Minimize, Online = true)]
    Direction = 1400,

    /// <summary>
    /// For a system, find the correction that satisfies the sketched equations. A hook here gives the solver an inner
    /// loop.
    /// </summary>
    [Stage(Phase.Step, "Project onto the sketched equations.", Repeats = true, RequiredBy = SolverTasks.Solve | SolverTasks.Invert)]
    Project = 1450,

    /// <summary>Move <see cref="SolverState{T}.Point"/> along the direction, or by the correction.</summary>
    [Stage(Phase.Step, "Move.", RequiredBy = SolverTasks.Minimize | SolverTasks.Solve | SolverTasks.Invert, Online = true)]
    Move = 1500,

    /// <summary>Take note of the step just made.</summary>
    [Stage(Phase.Step, "Take note of the step.", Online = true)]
    Track = 1600,

    /// <summary>After an epoch's last step, set the point that the next epoch starts from.</summary>
    [Stage(Phase.Close, "Choose the point that the next epoch starts from.")]
    Select = 1700,

    /// <summary>
    /// Hand all that the component has learnt to <see cref="SolverState{T}.Archive"/>, which saves it or restores it.
    /// </summary>
    [Stage(Phase.Persist, "Save or restore what has been learnt.")]
    Persist = 1800,
}
