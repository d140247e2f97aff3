namespace Composable;

/// <summary>What the curvature A of a <see cref="Likelihood"/> says of its free variables. For plain least squares A is JᵀJ.</summary>
/// <param name="Inverse">A⁻¹, among the moves that the bounds and constraints allow.</param>
/// <param name="Rank">The number of independent such moves that the data determine.</param>
/// <param name="Sandwich">Finds A⁻¹BA⁻¹, where B is the sum of the outer products of the rows' gradients.</param>
internal sealed record Information(Spread Inverse, int Rank, Func<Spread> Sandwich)
{
    /// <summary>Up to this many variables a dense factorisation is quick, and its pivoting finds the rank more surely.</summary>
    public const int MostDenseVariables = 300;

    /// <summary>For plain least squares, Σr².</summary>
    public double Squares { get; init; } = double.NaN;

    /// <summary>Why there is no inverse, as a sentence.</summary>
    public string? Fault { get; private init; }

    /// <summary>Whether the variances may be off by some percent.</summary>
    public bool IsRough { get; init; }

    /// <exception cref="ArgumentException">The Jacobian is not finite.</exception>
    /// <exception cref="InsufficientMemoryException">The model is not sparse, and too large for a square matrix.</exception>
    public static Information Of(Likelihood likelihood) =>
        (likelihood.Size > MostDenseVariables ? SparseInformation.TryFind(likelihood) : null) ?? new DenseInformation(likelihood).Find();

    public static Information CurvesDown(int size, int? variable) =>
        None(size, $"The point is not a minimum: the model curves down {(variable is null ? "there" : $"along variable {variable}")}.");

    public static Information NotFinite(int size, int? variable) =>
        None(size, $"The model's Hessian is not finite at this point{(variable is null ? "" : $", in variable {variable}")}.");

    /// <summary>s² = Σr²/(n − rank). Without a residual to spare, nothing is known of the noise.</summary>
    public double Noise(int residuals) => residuals > Rank ? Squares / (residuals - Rank) : double.PositiveInfinity;

    private static Information None(int size, string fault) => new(Spread.Unknown(size), size, () => Spread.Unknown(size)) { Fault = fault };
}
