using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// An L1 penalty and bounds. Values include the penalty, while gradients stay those of the smooth part.
public partial struct SolverState<T>
{
    private Buffer<T> _projected;

    /// <summary>The L1 penalty and the bounds, once <see cref="UseConstraints"/> has found any.</summary>
    public Constraints<T> Constraints { readonly get; private set; }

    /// <summary>
    /// The shortest subgradient at <see cref="Anchor"/>, which is zero just at an optimum. Without constraints it is
    /// <see cref="AnchorGradient"/>.
    /// </summary>
    public readonly ReadOnlySpan<T> ProjectedGradient => Constraints.IsActive ? _projected : _anchorGradient;

    /// <summary>
    /// Takes on the objective's L1 penalty and the caller's bounds, and moves the start inside those. A constraint
    /// component calls this at <see cref="Stage.Initialize"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The bounds are for another number of variables.</exception>
    public void UseConstraints(IL1Penalty<T>? penalty)
    {
        if (penalty?.HasL1Penalty != true && Options.Bounds is null)
            return;

        var weights = Allocate<T>(Dimension);
        var lower = Reserve<T>(Dimension);
        var upper = Reserve<T>(Dimension);
        penalty?.L1Weights(weights);
        (Options.Bounds ?? Bounds.None).CopyTo<T>(lower, upper);
        for (int j = 0; j < Dimension; j++)
        {
            if (!(weights[j] >= T.Zero && T.IsFinite(weights[j])))
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"The L1 weight of variable {j} must be finite and at least 0, but is {weights[j]}."),
                    nameof(penalty));
            }

            Point[j] = T.Clamp(Point[j], lower[j], upper[j]);
            Anchor[j] = Point[j];
        }

        Constraints = new Constraints<T>(weights, lower, upper);
        _projected = Reserve<T>(Dimension);
    }

    /// <summary>Finds the projected gradient from <see cref="Gradient"/>, and returns its norm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double ProjectGradient(ReadOnlySpan<T> point)
    {
        double norm = Norms.Euclidean<T>(Gradient);
        if (!Constraints.IsActive || !double.IsFinite(norm))
            return norm;

        Constraints.Project(point, Gradient, _projected);
        return Norms.Euclidean<T>(_projected);
    }
}
