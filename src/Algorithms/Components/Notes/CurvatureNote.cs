namespace Composable.Authoring;

/// <summary>What a Gauss-Newton metric tells the stopping test of the curvature at the anchor.</summary>
public readonly struct CurvatureNote
{
    /// <summary>The upper triangle R with RᵀR = (2/n)·JᵀJ plus any penalty's Hessian, by rows. It is empty if the metric holds none.</summary>
    public Buffer<double> Factor { get; init; }

    /// <summary>
    /// If positive, the matrix is this times the one whose <see cref="SparseFactor"/> the metric has given to
    /// <see cref="SolverState{T}.Share"/>. It may then be a Hessian, and from an earlier point.
    /// </summary>
    public double SparseScale { get; init; }

    /// <summary>Room for a vector, which the metric may overwrite in its own hooks.</summary>
    public Buffer<double> Room { get; init; }
}
