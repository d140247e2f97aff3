namespace Composable;

/// <summary>
/// Generates a solver in this partial class from the component attributes beside it.
/// Each slot left empty gets a default that suits the others; alone, this attribute gives L-BFGS.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SolverAttribute : Attribute;
