using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>The generated methods that add up one of a model's over a run of rows.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IRowKernel
{
    /// <summary>Its sizes, and which forms it has.</summary>
    KernelShape Shape { get; }

    /// <summary>Takes rows from the sweep until there are none, or until it defers some.</summary>
    void Run(KernelForm form, ref RowSweep sweep);

    /// <summary>The derivatives of its loss by a row's sum of squares. Only a kernel whose shape has a loss is asked.</summary>
    (double Slope, double Curvature) Loss(double s) => (1, 0);
}

/// <summary>What a kernel computes, and how.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum KernelForm
{
    /// <summary>The value and the gradient, a row at a time.</summary>
    Gradient,

    /// <summary>The same, with a row in each lane.</summary>
    LaneGradient,

    /// <summary>The same, for ties and for derivatives that are not finite.</summary>
    CarefulGradient,

    /// <summary>The Hessian times a direction, a row at a time.</summary>
    Product,

    /// <summary>The same, with a row in each lane.</summary>
    LaneProduct,

    /// <summary>The same, for ties and for derivatives that are not finite.</summary>
    CarefulProduct,
}

/// <summary>A kernel's sizes, and which forms it has.</summary>
/// <param name="rows">The number of rows.</param>
/// <param name="dimension">The number of variables.</param>
/// <param name="rowCost">About how many multiply-adds a row's gradient takes.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct KernelShape(int rows, int dimension, double rowCost)
{
    /// <summary>About how many multiply-adds a row's gradient takes.</summary>
    public double RowCost => Math.Max(rowCost, 1);

    /// <summary>Whether it has the forms with a row in each lane.</summary>
    public bool HasLanes { get; init; }

    /// <summary>Whether it has the careful forms.</summary>
    public bool HasCareful { get; init; }

    /// <summary>Whether its rows must run on one thread.</summary>
    public bool IsSerial { get; init; }

    /// <summary>How many outputs a row keeps by their index. It is 0 for a kernel that has only a value.</summary>
    public int Outputs { get; init; }

    /// <summary>Whether its outputs are residuals under a robust loss.</summary>
    public bool HasLoss { get; init; }

    /// <summary>How many numbers a row gives.</summary>
    internal int Width => Math.Max(Outputs, 1);

    internal int Rows => rows;

    internal int Dimension => dimension;

    /// <summary>The shape of an objective that is a mean of parts. It has a row for each, and as many as repay their threads.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="shared">The multiply-adds that the parts divide among themselves.</param>
    /// <param name="repeated">Those that every part does again.</param>
    public static KernelShape OfParts(int dimension, double shared, double repeated)
    {
        int parts = SweepPlan.ChunksOf(shared, dimension, most: shared / Math.Max(SweepPlan.WorkPerRepeat * repeated, 1));
        return new(parts, dimension, (shared / parts) + repeated);
    }
}

/// <summary>The penalty of a model that has none.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct NoPenalty : IRowKernel
{
    KernelShape IRowKernel.Shape => default;

    void IRowKernel.Run(KernelForm form, ref RowSweep sweep)
    {
    }
}
