namespace Composable.Presets;

/// <summary><see cref="SvrgLbfgsFastSolver"/> with the partitioned Hessians of that paper's section 6.3.</summary>
[Solver]
[GrowingSvrg]
[LipschitzSampling]
[AveragedIteratesSketch]
[PartitionedLbfgs]
[AdaptiveStep]
[GeometricAverage]
public static partial class SvrgPartitionedSolver;
