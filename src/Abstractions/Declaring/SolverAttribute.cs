namespace Composable;

/// <summary>
/// Generates a solver in this partial class from the component attributes beside it.
/// Each slot left empty gets a default that suits the others; alone, this attribute gives L-BFGS.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SolverAttribute : Attribute
{
    /// <summary>
    /// Fixes the number of variables of a minimiser. A small solver then keeps its state on the stack and has unrolled
    /// loops.
    /// </summary>
    public int Dimension { get; set; }
}
