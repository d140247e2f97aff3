namespace Composable.Authoring;

/// <summary>A step rule that sets <see cref="SolverState{T}.StepSize"/> before it sees the direction.</summary>
[Contract("a step whose size is set in advance")]
public interface IScheduledStep;

/// <summary>A selection that leaves the point where the last step put it.</summary>
[Contract("the last iterate")]
public interface ILastIterate;

/// <summary>A step rule that compares the value at an epoch's end with that at its start.</summary>
[Contract("a step that compares values between epochs")]
public interface IComparingStep;
