namespace Composable;

/// <summary>Writes how far a model misses each of its data.</summary>
/// <param name="parameters">The parameters.</param>
/// <param name="residuals">Zeros, one for each residual.</param>
public delegate void ResidualFunction(ReadOnlySpan<double> parameters, Span<double> residuals);
