namespace Composable;

/// <summary>What it costs to measure curvature with Hessian products, in gradients.</summary>
/// <param name="Variables">The objective's dimension.</param>
/// <param name="Rows">The rows of a gradient, or 0 if the objective is not a sum.</param>
/// <param name="RowCost">The multiply-adds of a row, or 0 if that is not known.</param>
internal readonly record struct ProbeCost(int Variables, int Rows, double RowCost)
{
    /// <summary>A product costs about this many gradients of the same rows.</summary>
    private const double GradientsPerProduct = 2.5;

    /// <summary>Evenly drawn rows tell less than those that an objective draws by their curvature, so it takes more of them.</summary>
    private const int LeastRowsPerVariable = 10;

    /// <summary>Fewer rows give a poor Hessian even for a few variables.</summary>
    private const int LeastRows = 250;

    /// <summary>The multiply-adds over d³ that make a Hessian convex and factor it: 60 if it is indefinite, and else under 1.</summary>
    private const double DenseWork = 10;

    /// <summary>The multiply-adds for each variable that a quasi-Newton step takes beside the gradient.</summary>
    private const double StepWork = 100;

    /// <summary>The fewest rows that give a useful dense Hessian.</summary>
    public int FewestRows => (int)Math.Clamp((long)LeastRowsPerVariable * Variables, LeastRows, int.MaxValue);

    /// <summary>An unknown row is taken to cost what one of a dense linear model does.</summary>
    public double KnownRowCost => RowCost > 0 ? RowCost : 2.0 * Variables;

    /// <summary>The rows whose dense Hessian costs as much as one gradient.</summary>
    public double RowsPerGradient => Rows / (GradientsPerProduct * Variables);

    /// <summary>The multiply-adds of a row's gradient. An unknown row is taken to cost what one of a dense linear model does.</summary>
    public static double RowCostOf<T, TObjective>(ref SolverState<T> state, ref TObjective objective)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        state.TryGetCapability(ref objective, out IRowCost? cost) && cost.RowCost > 0 ? cost.RowCost : 2.0 * state.Dimension;

    /// <summary>The cost of products with some directions, on some of the rows.</summary>
    public double OfProducts(int directions, long rows) => GradientsPerProduct * directions * (rows < Rows ? (double)rows / Rows : 1);

    /// <summary>The cost of a dense Hessian from some of the rows, with its factorisation.</summary>
    public double OfHessian(int rows)
    {
        double step = (Rows * KnownRowCost) + (StepWork * Variables);
        return OfProducts(Variables, rows) + (DenseWork * Math.Pow(Variables, 3) / step);
    }
}
