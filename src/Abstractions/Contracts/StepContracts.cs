namespace Composable.Authoring;

/// <summary>A step rule that stops each variable at its bound, or at the zero of an L1 penalty.</summary>
[Contract("a line search that can follow constraints")]
public interface IProjectedStep;

/// <summary>
/// A step rule that sets <see cref="SolverState{T}.StepSize"/> before it sees the direction, and moves by just that. A
/// shortcut may move for it.
/// </summary>
[Contract("a step whose size is set in advance")]
public interface IScheduledStep;

/// <summary>A selection that leaves the point where the last step put it.</summary>
[Contract("the last iterate")]
public interface ILastIterate;

/// <summary>A step rule that compares the value at an epoch's end with that at its start.</summary>
[Contract("a step that compares values between epochs")]
public interface IComparingStep;

/// <summary>
/// A step rule that can steer a wide run, whose batches may do more harm than good. If it finds <c>BatchNote.IsWide</c> at
/// <see cref="Stage.Initialize"/>, it shortens <see cref="SolverState{T}.EpochLength"/> while they do.
/// </summary>
[Contract("a step that can pace its epochs")]
public interface IPacingStep : IComparingStep;
