namespace Composable;

/// <summary>How a sparse method solves for its steps.</summary>
public enum SparseSolving
{
    /// <summary>By a factor or by conjugate gradients, whichever is predicted to cost less. The factor must also fit in memory.</summary>
    Automatic,

    /// <summary>By a sparse Cholesky factor, unless that would not fit in memory.</summary>
    Factor,

    /// <summary>By conjugate gradients, preconditioned with the diagonal blocks.</summary>
    Iterate,
}
