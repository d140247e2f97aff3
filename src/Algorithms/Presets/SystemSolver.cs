namespace Composable.Presets;

/// <summary>
/// Solves linear systems by accelerated block coordinate descent, or block Kaczmarz if the matrix is not positive definite.
/// </summary>
[Solver]
[CoordinateSketch]
[SystemProjection]
[Accelerated]
public static partial class SystemSolver;

/// <summary><see cref="SystemSolver"/> without acceleration. A step costs only the non-zeros of its rows.</summary>
[Solver]
[CoordinateSketch]
[SystemProjection]
public static partial class PlainSystemSolver;
