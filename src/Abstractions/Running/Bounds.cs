using System.Numerics;
using Composable.Authoring;
using static System.FormattableString;

namespace Composable;

/// <summary>The least and the greatest value of each variable. An infinite bound is none.</summary>
public sealed class Bounds
{
    private readonly double[] _lower;
    private readonly double[] _upper;
    private readonly bool _isUniform;

    /// <summary>The same bounds for every variable.</summary>
    /// <exception cref="ArgumentException">The bounds are crossed, or one is NaN.</exception>
    public Bounds(double lower, double upper)
        : this([lower], [upper], isUniform: true)
    {
    }

    /// <summary>Bounds for each variable.</summary>
    /// <exception cref="ArgumentException">The spans differ in length, two bounds are crossed, or one is NaN.</exception>
    public Bounds(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
        : this(lower, upper, isUniform: false)
    {
    }

    private Bounds(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, bool isUniform)
    {
        if (lower.Length != upper.Length)
            throw new ArgumentException($"There are {lower.Length} lower bounds but {upper.Length} upper bounds.", nameof(upper));

        for (int j = 0; j < lower.Length; j++)
        {
            if (!LeaveRoom(lower[j], upper[j]))
                throw new ArgumentException(NoRoom(isUniform ? "The bounds" : $"The bounds of variable {j}", lower[j], upper[j]), nameof(lower));
        }

        _lower = lower.ToArray();
        _upper = upper.ToArray();
        _isUniform = isUniform;
    }

    internal static Bounds None { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    internal static bool LeaveRoom(double lower, double upper) =>
        lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity;

    internal static string NoRoom(string subject, double lower, double upper) =>
        Invariant($"{subject} leave no room: the lower is {lower} and the upper is {upper}.");

    /// <summary>Whether these are bounds for so many variables, and all of those may be 0.</summary>
    internal bool AllowZeros(int variables) =>
        (_isUniform || _lower.Length == variables)
        && Array.TrueForAll(_lower, static each => each <= 0)
        && Array.TrueForAll(_upper, static each => each >= 0);

    /// <summary>The bounds of some of the variables.</summary>
    internal Bounds Select(int[] variables) =>
        _isUniform ? this : new(Array.ConvertAll(variables, j => _lower[j]), Array.ConvertAll(variables, j => _upper[j]));

    /// <summary>In float the bounds are rounded inwards, where that leaves any room.</summary>
    internal void CopyTo<T>(Span<T> lower, Span<T> upper)
        where T : IFloatingPointIeee754<T>
    {
        if (!_isUniform && _lower.Length != lower.Length)
            throw new ArgumentException($"The bounds are for {_lower.Length} variables, but the problem has {lower.Length}.");

        for (int j = 0; j < lower.Length; j++)
        {
            double least = _lower[_isUniform ? 0 : j];
            double most = _upper[_isUniform ? 0 : j];
            upper[j] = most.To<T>().ToDouble() > most ? T.BitDecrement(most.To<T>()) : most.To<T>();
            lower[j] = T.Min(upper[j], least.To<T>().ToDouble() < least ? T.BitIncrement(least.To<T>()) : least.To<T>());
        }
    }
}
