namespace Composable;

/// <summary>The norm in which a projection looks for the nearest point.</summary>
public enum SystemNorm
{
    /// <summary>
    /// <see cref="Energy"/> for a symmetric matrix until it proves not to be positive definite, and otherwise
    /// <see cref="Euclidean"/>.
    /// </summary>
    Automatic,

    /// <summary>
    /// For any consistent system; the limit is the solution closest to the start. With coordinates this is block
    /// Kaczmarz.
    /// </summary>
    Euclidean,

    /// <summary>The A-norm, for a symmetric positive definite matrix. With coordinates this is block coordinate descent.</summary>
    Energy,
}
