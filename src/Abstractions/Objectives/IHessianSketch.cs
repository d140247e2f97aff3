using Composable.Authoring;

namespace Composable;

/// <summary>An objective that can write out a dense estimate of its Hessian from a few of its rows.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IHessianSketch<T> : IObjective<T>
{
    /// <summary>
    /// Writes a positive semidefinite estimate of the Hessian, and returns the passes over the data that it took.
    /// </summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="batch">
    /// The rows whose Hessian is meant. Always whole unless the objective is an <see cref="IFiniteSum{T}"/>.
    /// </param>
    /// <param name="rows">About how many of those to use.</param>
    /// <param name="random">The source of the choice.</param>
    /// <param name="hessian">Receives d × d entries, a row after another. Only the upper triangle is read.</param>
    double SketchHessian(ReadOnlySpan<T> point, Batch<T> batch, int rows, ref RandomSource random, Span<double> hessian);
}
