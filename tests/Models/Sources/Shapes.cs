/// <summary>A struct that its methods change.</summary>
struct Running()
{
    private double _sum = 0.5;
    private int _count;

    public readonly double Value => _count == 0 ? 0 : _sum / _count;

    public void Add(double value)
    {
        _sum += value;
        _count++;
    }
}

/// <summary>A positional record with operators and a second constructor.</summary>
record struct Spot(double X, double Y)
{
    public static readonly Spot Corner = new(0.3, 0.4);

    public Spot(double both)
        : this(both, 2 * both) => X += 0.1;

    public double Length => Math.Sqrt(1 + X * X + Y * Y);

    public static Spot operator +(Spot a, Spot b) => new(a.X + b.X, a.Y + b.Y);

    public static Spot operator -(in Spot a) => new(-a.X, -a.Y);

    public double Along(double angle) => X * Math.Cos(angle) + Y * Math.Sin(angle);
}

/// <summary>A class that a row makes from its variables.</summary>
sealed class Line(ReadOnlySpan<double> weights, double bend)
{
    private readonly double[] _weights = weights.ToArray();

    public double Gain { get; set; } = 1;

    public double At(double t) => Gain * (_weights[0] + _weights[1] * t + bend * t * t);
}

/// <summary>A class of the data, all of whose state is private.</summary>
sealed class Curve(double rate)
{
    private readonly double[] _weights = [0.5, rate];

    private double Offset { get; } = 0.25;

    public static Curve Of(int row) => new(Math.Sin(row));

    public double At(double t) => Weight(1) * Math.Exp(rate * t) + Offset * t * t + _weights[0];

    private double Weight(int index, double scale = 2)
    {
        checked { return scale * _weights[index]; }
    }
}
