using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>
/// The search of <see cref="Roots.Find"/>, for a caller that evaluates the function itself. Until it <see cref="IsDone"/>, it
/// <see cref="Take"/>s the value at <see cref="Point"/>.
/// </summary>
/// <remarks>
/// This is Chandrupatla's method (1997): inverse quadratic interpolation where the parabola is monotone over the bracket, and
/// bisection elsewhere. A slow search goes on to halve the number of doubles in the bracket, so none takes over 150 values.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct RootSearch
{
    /// <summary>A smooth function needs fewer values than this. From here on, at least every second step halves the doubles.</summary>
    private const int Patience = 20;

    // The sign changes between the newest sample and the opposite one. The dropped one lies beyond the newest.
    private Sample _newest, _opposite, _dropped;
    private int _taken;

    /// <summary>Starts a search between two limits, in either order.</summary>
    public RootSearch(double lower, double upper)
    {
        _newest = new(upper, double.NaN);
        Point = lower;
        if (double.IsNaN(lower) || double.IsNaN(upper))
            Finish(double.NaN);
    }

    /// <summary>Where the next value is wanted. Once the search is done it is the root, or NaN if there is none.</summary>
    public double Point { readonly get; private set; }

    /// <summary>Whether <see cref="Point"/> is the result.</summary>
    public bool IsDone { readonly get; private set; }

    /// <summary>Takes the function's value at <see cref="Point"/>, and moves on. A search that is done ignores it.</summary>
    public void Take(double value)
    {
        if (IsDone)
            return;

        _taken++;
        var sample = new Sample(Point, value);
        if (value == 0 || double.IsNaN(value))
            Finish(value == 0 ? Point : double.NaN);
        else if (_taken == 1)
            TakeFirstLimit(sample);
        else if (_taken == 2 && sample.HasSignOf(_newest))
            Finish(double.NaN);
        else
            Narrow(sample);
    }

    /// <summary>A double's place among all doubles, in their order. Both zeros have the place 0.</summary>
    private static long Rank(double x) => x < 0 ? -BitConverter.DoubleToInt64Bits(-x) : BitConverter.DoubleToInt64Bits(Math.Abs(x));

    /// <summary>The double with as many others between it and either end.</summary>
    private static double Median(double low, double high)
    {
        long rank = (long)(((Int128)Rank(low) + Rank(high)) >> 1);
        return Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(rank)), rank);
    }

    private void TakeFirstLimit(Sample sample)
    {
        Point = _newest.X;
        _newest = sample;
    }

    private void Narrow(Sample sample)
    {
        if (sample.HasSignOf(_newest))
        {
            _dropped = _newest;
        }
        else
        {
            _dropped = _opposite;
            _opposite = _newest;
        }

        _newest = sample;
        var (best, other) = Math.Abs(_newest.F) < Math.Abs(_opposite.F) ? (_newest, _opposite) : (_opposite, _newest);
        double low = Math.Min(best.X, other.X), high = Math.Max(best.X, other.X);
        if (Math.BitIncrement(low) >= high)
        {
            Finish(best.X);
            return;
        }

        bool isSlow = _taken >= Patience;
        bool mayInterpolate = _taken > 2 && !(isSlow && _taken % 2 == 0);
        double next = mayInterpolate && IsMonotone() ? Interpolate(best, other) : isSlow ? double.NaN : (0.5 * low) + (0.5 * high);

        // A step of at least one double closes the bracket from the far side, once the near one has converged.
        Point = Math.Clamp(double.IsFinite(next) ? next : Median(low, high), Math.BitIncrement(low), Math.BitDecrement(high));
    }

    /// <summary>Whether the parabola x(f) through the three samples is monotone between them.</summary>
    private readonly bool IsMonotone()
    {
        double along = (_newest.X - _opposite.X) / (_dropped.X - _opposite.X);
        double up = (_newest.F - _opposite.F) / (_dropped.F - _opposite.F);
        return up * up < along && (1 - up) * (1 - up) < 1 - along;
    }

    /// <summary>That parabola at f = 0, as a step from the best sample, so that a tiny root keeps its digits.</summary>
    private readonly double Interpolate(Sample best, Sample other)
    {
        double otherWeight = best.F / (other.F - best.F) * (_dropped.F / (other.F - _dropped.F));
        double droppedWeight = best.F / (_dropped.F - best.F) * (other.F / (_dropped.F - other.F));
        return best.X + ((otherWeight * (other.X - best.X)) + (droppedWeight * (_dropped.X - best.X)));
    }

    private void Finish(double root)
    {
        Point = root;
        IsDone = true;
    }

    private readonly record struct Sample(double X, double F)
    {
        public bool HasSignOf(Sample other) => F < 0 == other.F < 0;
    }
}
