namespace Composable;

/// <summary>
/// The inverse of V + h·μμᵀ, the model of a Hessian whose columns have means μ and variances V but are otherwise
/// uncorrelated. A plain diagonal would take a column with a large mean for a stiff one, although an intercept or other
/// columns can absorb the mean.
/// </summary>
/// <remarks>
/// Without an intercept, the coupling is the factor 1/(1/h + μᵀV⁻¹μ) of the Sherman-Morrison formula, and the means are
/// stored as V⁻¹μ.
/// </remarks>
internal readonly ref struct CentredDiagonal<T>(Span<T> inverses, Span<T> means, bool hasIntercept, double coupling)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A variance is a difference, so it is known only down to this many roundings of the plain diagonal.</summary>
    private const int FloorRoundings = 256;

    /// <summary>Without an intercept the Sherman-Morrison formula cancels once more, so the floor is higher.</summary>
    private const int FloorRoundingsWithoutIntercept = 4096;

    private readonly Span<T> _inverses = inverses;
    private readonly Span<T> _means = means;

    /// <summary>Turns what <see cref="IHessianDiagonal{T}"/> wrote into this form, in place, and returns its coupling.</summary>
    public double Invert(T total)
    {
        Span<T> diagonal = _inverses, means = _means;
        if (!T.IsNormal(total))
            means.Clear();

        // The means are μ = sums/total, and the variances V = diagonal − μ·sums.
        T scale = T.IsNormal(total) ? T.One / total : T.Zero;
        T floor = (Precision<T>.Epsilon * (hasIntercept ? FloorRoundings : FloorRoundingsWithoutIntercept)).To<T>();
        T largest = T.Zero;
        for (int j = 0; j < diagonal.Length; j++)
        {
            T sum = means[j];
            means[j] = hasIntercept && j == diagonal.Length - 1 ? T.Zero : sum * scale;
            diagonal[j] = T.MaxNative(diagonal[j] - (means[j] * sum), floor * diagonal[j]);
            largest = T.MaxNative(largest, diagonal[j]);
        }

        // A variable with no curvature gets the most cautious scale that any other has.
        T fallback = T.IsNormal(largest) ? T.One / largest : T.One;
        double stiffness = 0;
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = diagonal[j] > T.Zero && T.IsNormal(diagonal[j]) ? T.One / diagonal[j] : fallback;
            if (!hasIntercept)
            {
                stiffness += (means[j] * diagonal[j] * means[j]).ToDouble();
                means[j] *= diagonal[j];
            }
        }

        return stiffness == 0 ? 0 : 1 / (scale.ToDouble() + stiffness);
    }

    /// <summary>Replaces a vector by <paramref name="scale"/> times the inverse times it.</summary>
    public void Apply(Span<T> vector, double scale = 1)
    {
        if (hasIntercept)
        {
            Vectors.AddScaled(vector, -vector[^1].ToDouble(), _means);
            Vectors.Multiply<T>(vector, _inverses, scale, vector);
            vector[^1] -= Vectors.Dot<T>(_means, vector).To<T>();
        }
        else
        {
            double along = Vectors.Dot<T>(_means, vector);
            Vectors.Multiply<T>(vector, _inverses, scale, vector);
            Vectors.AddScaled(vector, -scale * coupling * along, _means);
        }
    }

    /// <summary>vᵀ times the inverse times v.</summary>
    public double QuadraticForm(ReadOnlySpan<T> vector, Span<T> scratch)
    {
        if (!hasIntercept)
            return Vectors.WeightedSquares<T>(vector, _inverses) - (coupling * Math.Pow(Vectors.Dot<T>(_means, vector), 2));

        Vectors.AddScaled<T>(vector, -vector[^1].ToDouble(), _means, scratch);
        return Vectors.WeightedSquares<T>(scratch, _inverses);
    }

    /// <summary>Replaces a vector by F times it, for an F with FFᵀ = <paramref name="scale"/> times the inverse.</summary>
    public void ApplyFactor(Span<T> vector, double scale)
    {
        double along = 0, stiffness = 0;
        for (int j = 0; j < vector.Length; j++)
        {
            T root = T.Sqrt(_inverses[j]);
            T whitened = _means[j] / root;
            along += (whitened * vector[j]).ToDouble();
            stiffness += (whitened * whitened).ToDouble();
            vector[j] *= root;
        }

        if (hasIntercept)
            vector[^1] -= Vectors.Dot<T>(_means, vector).To<T>();
        else
            Vectors.AddScaled(vector, -along * coupling / (1 + Math.Sqrt(Math.Max(0, 1 - (coupling * stiffness)))), _means);

        Vectors.Scale<T>(vector, Math.Sqrt(scale), vector);
    }
}
