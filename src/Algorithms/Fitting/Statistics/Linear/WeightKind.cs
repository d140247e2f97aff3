namespace Composable;

/// <summary>What the rows' weights mean for a linear model's errors. The fit is the same for both.</summary>
public enum WeightKind
{
    /// <summary>A row of weight 3 stands for three rows that were observed.</summary>
    Repeats,

    /// <summary>
    /// Each row was observed once. For the squared loss a weight is 1/σ², up to a common factor that is estimated. The robust errors
    /// then hold for a survey's weights too.
    /// </summary>
    Precisions,
}
