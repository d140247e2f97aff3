namespace Composable.Generators.Checking;

/// <summary>The names that generated code takes.</summary>
internal static class GeneratedNames
{
    public static readonly string[] InSolver =
        ["Minimize", "Solve", "Invert", "StartOnline", "ResumeOnline", "Online", "Options", "Declaration", "SolverRun", "SolverDimension"];

    public static readonly string[] InLoss = ["Evaluate", "Slope", "Curvature"];

    public static readonly string[] InObjective = ["Dimension", "Evaluate", "MultiplyHessian"];

    public static readonly string[] InModel = ["Evaluate", "MultiplyHessian"];

    /// <summary>What the options type inherits or is given as a record.</summary>
    public static readonly string[] InOptions =
    [
        "Options", "Default", "Tolerance", "MaxIterations", "MaxPasses", "MaxTime", "Seed", "Threads", "Observer", "CancellationToken",
        "Workspace", "Bounds", "Checkpoint", "CheckpointInterval",
        "Clone", "Equals", "EqualityContract", "GetHashCode", "GetType", "PrintMembers", "ToString",
    ];
}
