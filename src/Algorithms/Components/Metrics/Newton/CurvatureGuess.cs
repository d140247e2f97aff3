namespace Composable;

/// <summary>What a Gauss-Newton metric tells the stopping test of the curvature at the anchor.</summary>
internal struct CurvatureGuess
{
    /// <summary>The upper triangle R with RᵀR = (2/n)·JᵀJ plus any penalty's Hessian, by rows. It is empty if the metric holds none.</summary>
    public Buffer<double> Factor;

    /// <summary>Room for a vector.</summary>
    public Buffer<double> Room;
}
