namespace Composable.Authoring;

/// <summary>
/// The factors by which a row's residuals r and their Jacobian J give a loss ρ(s), with s = ‖r‖², its Gauss-Newton model. The
/// gradient is ρ′·Jᵀr, and the curvature along r is (ρ′ + 2sρ″)·JᵀJ.
/// </summary>
/// <remarks>
/// A ρ″ below 0 is left out. The model then lies above the loss, whereas with it an outlier has no curvature and steps overshoot.
/// </remarks>
internal readonly record struct LossScales(double OfResiduals, double OfJacobian)
{
    public static LossScales Of<TKernel>(TKernel kernel, ReadOnlySpan<double> residuals)
        where TKernel : struct, IRowKernel
    {
        double squares = FormulaOutputs.SumOfSquares(residuals);
        var (slope, curvature) = kernel.Loss(squares);
        return Of(squares, slope, curvature);
    }

    public static LossScales Of(double squares, double slope, double curvature)
    {
        double root = Math.Sqrt(Math.Abs(slope) + (curvature > 0 && squares > 0 ? 2 * squares * curvature : 0));

        // A loss that is flat here says nothing, nor does one that is infinitely steep at a perfect fit.
        return root == 0 || (squares == 0 && !double.IsFinite(root)) ? default : new(slope / root, root);
    }

    public static void Multiply(Span<double> values, double factor)
    {
        foreach (ref double value in values)
            value *= factor;
    }
}
