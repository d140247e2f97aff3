using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Composable;

/// <summary>
/// The coefficients of accelerated sketch-and-project (Gower, Hanzely, Richtárik and Stich 2018). A step mixes the
/// iterate X with the momentum V, finds the plain method's correction at the mix, and adds it once to X and
/// <see cref="Gamma"/> times to V.
/// </summary>
internal readonly struct Acceleration
{
    /// <summary>Lets μ = 1/ν pass although the quotient was rounded.</summary>
    private const double Slack = 1e-9;

    private readonly double _alpha;
    private readonly double _beta;

    public Acceleration(double mu, double nu)
    {
        if (mu * nu > 1 + Slack)
            throw new ArgumentException(Invariant($"Mu × Nu must be at most 1, but Mu is {mu} and Nu is {nu}."));

        Gamma = Math.Sqrt(1 / (mu * nu));
        _beta = 1 - Math.Sqrt(mu / nu);
        _alpha = 1 / (1 + (Gamma * nu));
    }

    public double Gamma { get; }

    /// <summary>X ← αV + (1 − α)X, then V ← βV + (1 − β)X, in one pass and exactly when X = V.</summary>
    public void Mix<T>(Span<T> iterate, Span<T> momentum)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T alpha = _alpha.To<T>();
        T rest = (_beta * (1 - _alpha)).To<T>();
        Span<Vector<T>> xs = MemoryMarshal.Cast<T, Vector<T>>(iterate), vs = MemoryMarshal.Cast<T, Vector<T>>(momentum);
        for (int i = 0; i < xs.Length; i++)
        {
            var lead = vs[i] - xs[i];
            var mixed = xs[i] + (alpha * lead);
            xs[i] = mixed;
            vs[i] = mixed + (rest * lead);
        }

        for (int i = xs.Length * Vector<T>.Count; i < iterate.Length; i++)
        {
            T lead = momentum[i] - iterate[i];
            T mixed = iterate[i] + (alpha * lead);
            iterate[i] = mixed;
            momentum[i] = mixed + (rest * lead);
        }
    }
}
