namespace Composable;

// The step when the undamped one would leave the trust region.
internal partial struct FactoredModel<T>
{
    /// <summary>Enough trials to find a damping that is many orders of magnitude from the first guess.</summary>
    private const int MostTrials = 40;

    /// <summary>Without a lower limit, a trial takes this share of the upper one.</summary>
    private const double BlindShare = 1e-3;

    /// <summary>
    /// Finds the damping λ for which the solution of (RᵀR + λ)p = −slope is as long as the radius. The reciprocal of that length
    /// is nearly linear in λ, so Newton's method needs few trials.
    /// </summary>
    private readonly (double Gain, double Length) SolveDamped(Span<double> step, double radius)
    {
        // The first trial corrects the undamped solution, with its factor.
        _undamped.Span[..step.Length].CopyTo(step);
        CopyPivoted(_rank);
        var slope = _slope.Span[..step.Length];
        double slopeNorm = Vectors.Norm<double>(slope);
        radius = double.IsFinite(radius) ? radius : slopeNorm;
        double lower = 0, upper = slopeNorm / radius, damping = 0, length = _undampedLength;
        for (int trial = 0; trial < MostTrials && !(Math.Abs(length - radius) <= RadiusSlack * radius); trial++)
        {
            (lower, upper) = length <= radius ? (lower, damping) : (damping, upper);
            damping += double.IsFinite(length) ? NewtonCorrection(step, length, radius) : double.NaN;
            if (!(damping > lower && damping < upper))
                damping = Math.Max(BlindShare * upper, Math.Sqrt(lower) * Math.Sqrt(upper));

            Damp(step.Length, damping);
            Vectors.Scale<double>(slope, -1, step);
            Cholesky.Solve<double>(_damped, step);
            length = Vectors.Norm<double>(step);
        }

        return (0.5 * ((damping * length * length) - Vectors.Dot<double>(slope, step)), length);
    }

    private readonly double NewtonCorrection(ReadOnlySpan<double> step, double length, double radius)
    {
        var image = _spare.Span[..step.Length];
        Vectors.Scale(step, 1 / length, image);
        Cholesky.SolveLower<double>(_damped, image);
        return (length - radius) / radius / Vectors.Dot<double>(image, image);
    }

    /// <summary>Finds the factor of the pivoted triangle with √λ·I below it.</summary>
    private readonly void Damp(int size, double damping)
    {
        CopyPivoted(size);
        var diagonal = _room.Span[..(size * size)];
        diagonal.Clear();
        for (int k = 0; k < size; k++)
            diagonal[k * (size + 1)] = Math.Sqrt(damping);

        Householder.Absorb(_damped, size, diagonal, size);
    }
}
