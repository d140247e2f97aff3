namespace Composable.Presets;

/// <summary>Inverts a symmetric positive definite matrix by accelerated block BFGS updates.</summary>
[Solver]
[CoordinateSketch]
[InverseProjection]
[Accelerated]
public static partial class Inverter;

/// <summary><see cref="Inverter"/> without acceleration. From a positive definite start, every iterate is positive definite.</summary>
[Solver]
[CoordinateSketch]
[InverseProjection]
public static partial class PlainInverter;
