namespace Composable;

/// <summary>A finite sum whose terms each depend on few variables, apart from a diagonal quadratic that all share.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IPartiallySeparable<T> : IFiniteSum<T>, IHessianProducts<T>
{
    /// <summary>Writes a positive number for each variable that one of these rows depends on, and 0 for the others.</summary>
    void Support(ReadOnlySpan<int> rows, Span<T> marks);

    /// <summary>Writes the diagonal Hessian of the part that all terms share, such as an L2 penalty.</summary>
    void SharedCurvature(Span<T> diagonal);
}
