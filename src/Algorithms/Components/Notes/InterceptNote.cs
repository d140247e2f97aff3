namespace Composable.Authoring;

/// <summary>
/// An initial metric that centres the columns moves each intercept by −Σ meanⱼ·Δwⱼ, so that the outputs stay centred.
/// Whoever cuts a weight's move short, at a bound or a zero, must take that weight's share back out of the intercept's
/// move. Without that, L-BFGS with an L1 penalty takes over ten times the passes on columns whose means are far from 0.
/// </summary>
/// <param name="memory">A buffer that ends with a mean for each variable.</param>
/// <param name="width">The variables of one output, the last of which is its intercept. With 0 nothing is centred.</param>
public readonly struct InterceptNote<T>(Buffer<T> memory, int width)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Corrects a point or a direction in which <paramref name="cut"/> has been taken off one variable.</summary>
    public void Correct(Span<T> vector, int variable, T cut)
    {
        if (width == 0 || cut == T.Zero)
            return;

        int intercept = (((variable / width) + 1) * width) - 1;
        vector[intercept] += cut * memory[memory.Length - vector.Length + variable];
    }
}
