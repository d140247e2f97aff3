namespace Composable;

/// <summary>A finite sum that knows what its rows cost, so that a solver can balance its own work against a batch's.</summary>
public interface IRowCost
{
    /// <summary>
    /// About how many multiply-adds the gradient of an average row takes. A dense linear model with d features has 2d.
    /// </summary>
    double RowCost { get; }
}
