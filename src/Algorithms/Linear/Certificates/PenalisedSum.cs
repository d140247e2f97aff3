namespace Composable;

/// <summary>The smooth part of a linear problem, which is all that a certificate knows of it.</summary>
/// <param name="Sum">The mean loss.</param>
/// <param name="Shape">Its shape.</param>
/// <param name="L2">The factor of ‖w‖²/2.</param>
/// <param name="RowModel">How its rows' slopes are chosen.</param>
/// <param name="Entries">The entries that its data stores.</param>
internal readonly record struct PenalisedSum<T>(LossSum<T> Sum, SumShape Shape, double L2, RowModel<T> RowModel, double Entries)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the loss is known to be convex and never negative.</summary>
    public bool IsTame => RowModel is not CustomRows<T>;

    public DirectSolve DirectSolve => DirectSolve.Of(Shape, Entries);

    /// <summary>A variable's L2 penalty: 0 for an intercept.</summary>
    public double L2Of(int variable) => Shape.IsIntercept(variable) ? 0 : L2;
}
