#if GENERATOR
namespace Composable.Generators.Model;
#else
namespace Composable.Authoring;
#endif

/// <summary>What a generated class can do. Its components decide which, and it gets a method of that name.</summary>
[Flags]
#if GENERATOR
internal enum SolverTasks
#else
public enum SolverTasks
#endif
{
    /// <summary>No task.</summary>
    None = 0,

    /// <summary>Minimise an objective.</summary>
    Minimize = 1,

    /// <summary>Solve a linear system.</summary>
    Solve = 2,

    /// <summary>Invert a positive definite matrix.</summary>
    Invert = 4,
}
