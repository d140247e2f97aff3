namespace Composable.Authoring;

/// <summary>Samples a function around a point, a variable at a time, and never outside the bounds.</summary>
internal sealed class Neighbourhood<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Func<ReadOnlySpan<T>, T> _function;
    private readonly T[] _point, _lower, _upper;

    public Neighbourhood(Func<ReadOnlySpan<T>, T> function, int dimension, Bounds? bounds)
    {
        _function = function;
        _point = new T[dimension];
        _lower = new T[dimension];
        _upper = new T[dimension];
        (bounds ?? Bounds.None).CopyTo<T>(_lower, _upper);
    }

    /// <summary>The function at the centre.</summary>
    public double Value { get; private set; }

    /// <summary>How often the function has been called.</summary>
    public long Calls { get; private set; }

    /// <summary>A variable's value at the centre.</summary>
    public double this[int variable] => _point[variable].ToDouble();

    public void Centre(ReadOnlySpan<T> point)
    {
        point.CopyTo(_point);
        Value = Call();
    }

    /// <summary>How far a variable can move up, for a positive sign, or down.</summary>
    public double Room(int variable, double sign) =>
        sign > 0 ? _upper[variable].ToDouble() - this[variable] : this[variable] - _lower[variable].ToDouble();

    /// <summary>The slope from one more value, where that can be had.</summary>
    public double ForwardSlope(int variable, double step) =>
        Room(variable, 1) >= step && Sample(variable, step) is { IsUsable: true } ahead ? ahead.Slope : Fit(variable, step).Slope;

    /// <summary>A central difference, or one of the same order from one side if a bound or the function's domain is in the way.</summary>
    public Parabola Fit(int variable, double step)
    {
        double above = Room(variable, 1), below = Room(variable, -1);
        if (above == 0 && below == 0)
            return default;

        if (Math.Min(above, below) < step)
        {
            double reach = above >= below ? Math.Min(2 * step, above) : -Math.Min(2 * step, below);
            return Parabola.Through(Sample(variable, reach), Sample(variable, reach / 2));
        }

        AxisSample ahead = Sample(variable, step), behind = Sample(variable, -step);
        if (ahead.IsUsable == behind.IsUsable)
            return Parabola.Through(ahead, behind);

        var usable = ahead.IsUsable ? ahead : behind;
        return Parabola.Through(usable, Sample(variable, usable.Offset / 2));
    }

    private AxisSample Sample(int variable, double offset)
    {
        T centre = _point[variable];
        T moved = T.Clamp(centre + offset.To<T>(), _lower[variable], _upper[variable]);
        _point[variable] = moved;
        double rise = Call() - Value;
        _point[variable] = centre;
        return new AxisSample(moved.ToDouble() - centre.ToDouble(), rise);
    }

    private double Call()
    {
        Calls++;
        return _function(_point).ToDouble();
    }
}
