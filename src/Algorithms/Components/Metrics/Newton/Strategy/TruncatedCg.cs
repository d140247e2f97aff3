namespace Composable;

/// <summary>A symmetric matrix B that is known by its products, and a positive definite M that is like it.</summary>
internal interface ICurvature<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes B times a step p, and returns pᵀBp.</summary>
    double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> move, scoped Span<T> product);

    /// <summary>Replaces a vector by M⁻¹ times it.</summary>
    void Precondition(scoped Span<T> vector);
}

/// <summary>
/// Minimises a quadratic model by conjugate gradients, until they reach the trust region's edge or meet negative curvature
/// (Steihaug 1983). The region is measured in the preconditioner's norm, in which every iterate is longer than the last.
/// </summary>
/// <param name="curvature">The model's matrix.</param>
/// <param name="room">Room for <see cref="TruncatedCg.RoomVectors"/> vectors.</param>
/// <param name="forcing">The share of the slope that a solve may leave.</param>
internal ref struct TruncatedCg<T, TCurvature>(TCurvature curvature, Buffer<T> room, double forcing) : IModelMinimizer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TCurvature : ICurvature<T>, allows ref struct
{
    /// <summary>Exact arithmetic needs an iteration for each variable. Rounding can call for this many times more.</summary>
    private const int IterationsPerVariable = 4;

    /// <summary>A solve that is still going by then is better begun again from the point that it has reached.</summary>
    private const int MostIterations = 500;

    private TCurvature _curvature = curvature;

    public readonly bool IsExact => false;

    public double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> step, scoped Span<T> product) =>
        _curvature.Multiply(ref state, step, product);

    public (double Gain, double Length) Minimize(
        ref SolverState<T> state, scoped ReadOnlySpan<T> slope, scoped ReadOnlySpan<bool> isHeld, double radius, scoped Span<T> step)
    {
        int size = state.Dimension;
        Span<T> residual = room.Row(0, size), search = room.Row(1, size), product = room.Row(2, size);
        Vectors.Scale(slope, -1, residual);
        Mask(residual, isHeld);
        var solve = new ConjugateGradient<T>(residual, step, search);
        double first = solve.Turn(Precondition(residual, isHeld, product)), remainder = first;

        // Products in the norm's own inner product, by the recurrences of Conn, Gould and Toint 2000, section 7.5.1.
        double stepStep = 0, stepSearch = 0, searchSearch = first;
        long most = Math.Min((long)IterationsPerVariable * size, MostIterations);
        for (int done = 0; done < most && remainder > forcing * forcing * first && (done == 0 || !state.IsSpent); done++)
        {
            _curvature.Multiply(ref state, search, product);
            Mask(product, isHeld);
            double bend = Vectors.Dot<T>(search, product);
            double edge = ToEdge(radius, stepStep, stepSearch, searchSearch);
            double length = remainder / bend < edge ? solve.Advance(product) : 0;
            if (length == 0)
            {
                bend = double.IsFinite(bend) ? bend : 0;
                length = double.IsFinite(edge) ? edge : bend < 0 ? remainder / -bend : 1 / Math.Sqrt(searchSearch);
                Vectors.AddScaled<T>(step, length, search);
                double gain = (0.5 * solve.Energy) + (length * (remainder - (0.5 * length * bend)));
                return (gain, Math.Sqrt(stepStep + (length * ((2 * stepSearch) + (length * searchSearch)))));
            }

            stepStep += length * ((2 * stepSearch) + (length * searchSearch));
            double next = solve.Turn(Precondition(residual, isHeld, product));
            double kept = next / remainder;
            stepSearch = kept * (stepSearch + (length * searchSearch));
            searchSearch = next + (kept * kept * searchSearch);
            remainder = next;
        }

        return (0.5 * solve.Energy, Math.Sqrt(stepStep));
    }

    /// <summary>The positive t for which step + t·search is as long as the radius, in a form that does not cancel.</summary>
    private static double ToEdge(double radius, double stepStep, double stepSearch, double searchSearch)
    {
        if (double.IsPositiveInfinity(radius))
            return radius;

        double left = Math.Max((radius * radius) - stepStep, 0);
        return left / (stepSearch + double.Hypot(stepSearch, Math.Sqrt(searchSearch) * Math.Sqrt(left)));
    }

    private static void Mask(Span<T> vector, ReadOnlySpan<bool> isHeld)
    {
        for (int j = isHeld.IndexOf(true); j >= 0 && j < vector.Length; j++)
            vector[j] = isHeld[j] ? T.Zero : vector[j];
    }

    private Span<T> Precondition(scoped ReadOnlySpan<T> residual, scoped ReadOnlySpan<bool> isHeld, Span<T> result)
    {
        residual.CopyTo(result);
        _curvature.Precondition(result);
        Mask(result, isHeld);
        return result;
    }
}

/// <summary>What the solves of one run share.</summary>
internal struct TruncatedCg
{
    public const int RoomVectors = 3;

    /// <summary>Looser solves save products, but take many more steps along a narrow valley.</summary>
    private const double LoosestForcing = 0.1;

    private double _largestGradient;

    /// <summary>
    /// The share of the slope that a solve may leave. It falls with the root of the gradient, which makes the steps converge
    /// superlinearly (Dembo and Steihaug 1983).
    /// </summary>
    public double Forcing(double gradientNorm)
    {
        _largestGradient = Math.Max(_largestGradient, gradientNorm);
        return double.MinNumber(LoosestForcing, Math.Sqrt(gradientNorm / _largestGradient));
    }
}
