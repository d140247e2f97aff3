namespace Composable.Presets;

/// <summary>
/// Solves linear systems by accelerated block coordinate descent, or block Kaczmarz if the matrix is not positive definite.
/// </summary>
[Solver]
[CoordinateSketch]
[SystemProjection]
[Accelerated]
public static partial class AcceleratedSystemSolver;

/// <summary><see cref="AcceleratedSystemSolver"/> without acceleration. A step costs only the non-zeros of its rows.</summary>
[Solver]
[CoordinateSketch]
[SystemProjection]
public static partial class PlainSystemSolver;

/// <summary>Solves large dense positive definite systems, such as those of kernels, whether their entries are stored or computed.</summary>
[Solver]
[PartitionSketch]
[PivotedDeflation]
[BlockProjection]
[ConjugateMomentum]
public static partial class DenseSystemSolver;

/// <summary>Conjugate gradients scaled by the diagonal, for a dense system that is too easy to repay factors.</summary>
[Solver]
[DiagonalProjection]
[ConjugateMomentum]
internal static partial class DiagonalSystemSolver;
