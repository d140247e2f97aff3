namespace Composable.Authoring;

/// <summary>
/// The symmetric matrix B of a model g·p + ½·pᵀBp of the objective, where g is the gradient at the anchor. How B is held is between
/// the model and its <see cref="ILinearSolver{T, TModel}"/>.
/// </summary>
public interface IQuadraticModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>√|Bⱼⱼ| for each variable, or an estimate of it. The variables are scaled by these.</summary>
    ReadOnlySpan<double> Norms { get; }

    /// <summary>Finds B at a new anchor, and counts the passes that this takes.</summary>
    /// <returns>False if the last B still serves. The model may then be asked again at the same anchor.</returns>
    bool Update(ref SolverState<T> state);

    /// <summary>Writes B times a step p, and returns pᵀBp.</summary>
    double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> move, scoped Span<T> product);
}
