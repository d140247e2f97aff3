namespace Composable.Kernels;

/// <summary>The numbers of a factor, in memory that does not move.</summary>
internal readonly unsafe struct FactorStorage(PanelLayout layout, double* values, double* inverses)
{
    public readonly PanelLayout Layout = layout;

    /// <summary>The panels.</summary>
    public readonly double* Values = values;

    /// <summary>1/D in the order of elimination, with 0 for a variable that was dropped.</summary>
    public readonly double* Inverses = inverses;
}
