using Composable.Authoring;

namespace Composable;

/// <summary>
/// For a linear predictor with an output for each class, whose loss does not change when all outputs shift alike, as a softmax's
/// does not: a dense estimate of each class's own block of the Hessian.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public interface IClassSketches<T> : ILinearPredictor<T>
{
    /// <summary>Writes the blocks' upper triangles, one square after another, and returns the passes that it took.</summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="rows">About how many rows to use for each class.</param>
    /// <param name="random">What draws the rows.</param>
    /// <param name="blocks">Receives the blocks, with the penalty.</param>
    double SketchClasses(ReadOnlySpan<T> point, int rows, ref RandomSource random, Span<double> blocks);
}
