namespace Composable.Tests.Support;

/// <summary>The shape of a <see cref="Trap"/> in its own coordinates y.</summary>
internal enum TrapKind
{
    /// <summary>A quadratic.</summary>
    Bowl,

    /// <summary>Double wells (y² − 1)², from their tops.</summary>
    Ridge,

    /// <summary>(y₀y₁ − 1)², from 0.</summary>
    Product,

    /// <summary>(y₀y₁y₂ − 1)², which has no curvature at 0.</summary>
    Triple,

    /// <summary>A quadratic that is constant within a ball around the start.</summary>
    Guard,

    /// <summary>A variable that has no effect until it passes a threshold.</summary>
    DeadZone,

    /// <summary>A bell so far from the start that its slope is tiny or underflows.</summary>
    Bell,
}

/// <summary>
/// A seeded sum of squares whose minimum is known and whose start misleads. Its shape lies in y = Q·(x − shift)/units, for a random
/// rotation Q, and a last residual is constant.
/// </summary>
internal sealed class Trap
{
    public Trap(int seed, int mostVariables = 12)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double[] Each(Func<int, double> draw) => [.. Enumerable.Range(0, Size).Select(draw)];

        Kind = (TrapKind)(seed % Enum.GetValues<TrapKind>().Length);
        Size = random.Next(3, mostVariables + 1);
        Special = Kind switch { TrapKind.Bowl => 0, TrapKind.Product => 2, TrapKind.Triple => 3, _ => random.Next(1, 4) };
        bool isPlateau = Kind is TrapKind.DeadZone or TrapKind.Bell;
        double spread = random.Next(3) * (isPlateau ? 1 : 2), stiffness = Kind == TrapKind.Bowl ? random.Next(5) : random.Next(2);
        double distance = random.Next(3) == 0 && !isPlateau ? Math.Pow(10, Between(0, Kind == TrapKind.Bowl ? 7 : 4)) : 0;
        Rotation = Rotate(random, isPlateau || random.Next(4) == 0 ? 0 : 3 * Size);
        Units = Each(_ => Math.Pow(10, Between(-spread, spread)));
        Shift = Each(j => distance * Units[j] * Between(-1, 1));
        Weights = Each(j => j < Special ? 1 : Math.Pow(10, Between(-0.3, stiffness + 0.3)));
        Width = Kind switch { TrapKind.Guard => Math.Pow(10, Between(-9, -1)), TrapKind.Bell => Between(4, 20), _ => Between(0.1, 20) };
        Factor = Math.Pow(10, random.Next(3) == 0 ? Between(-5, 5) : 0);
        Constant = random.Next(3) * Between(0, 3);

        // The other coordinates start at their best or away from it, so that the trap is at the start or is met on the way.
        double away = Kind == TrapKind.Bowl ? Math.Pow(10, Between(-1, 3)) : random.Next(2);
        double[] first = Each(j => j < Special ? 0 : away * Between(-2, 2));
        Start = Each(j => Shift[j] + (Units[j] * Enumerable.Range(0, Size).Sum(i => Rotation[(i * Size) + j] * first[i])));
    }

    public TrapKind Kind { get; }

    public int Size { get; }

    /// <summary>The number of coordinates that make the trap. The others are those of a quadratic.</summary>
    public int Special { get; }

    public double[] Rotation { get; }

    public double[] Units { get; }

    public double[] Shift { get; }

    public double[] Weights { get; }

    public double[] Start { get; }

    public double Width { get; }

    public double Factor { get; }

    public double Constant { get; }

    public static double Residual(Trap trap, ReadOnlySpan<double> x, int row)
    {
        if (row == trap.Size)
            return trap.Factor * trap.Constant;

        double y = Coordinate(trap, x, row);
        if (row >= trap.Special)
            return trap.Factor * trap.Weights[row] * y;

        double product = 1, squares = 0;
        for (int i = 0; i < trap.Special; i++)
        {
            double other = Coordinate(trap, x, i);
            product *= other;
            squares += other * other;
        }

        return trap.Factor * trap.Kind switch
        {
            TrapKind.Ridge => (y * y) - 1,
            TrapKind.Guard => (squares > trap.Width * trap.Width ? y : 0) - 1,
            TrapKind.DeadZone => Math.Max(y - trap.Width, 0) - 1,
            TrapKind.Bell => (2 * Math.Exp(-(y - trap.Width) * (y - trap.Width))) - 1,
            _ => product - 1,
        };
    }

    /// <summary>How far the sum of squares at a point is above its minimum, where the trap's own depth is at least 1.</summary>
    public double Gap(double[] point) => Enumerable.Range(0, Size).Sum(row => Math.Pow(Residual(this, point, row) / Factor, 2));

    public override string ToString() =>
        $"{Kind} in {Special} of {Size}, width {Width:G2}, factor {Factor:G2}, constant {Constant:G2}, units {Units.Min():G2} to {Units.Max():G2}, "
        + $"shift {Shift.Zip(Units, (shift, unit) => Math.Abs(shift / unit)).Max():G2}, weights to {Weights.Max():G2}";

    private static double Coordinate(Trap trap, ReadOnlySpan<double> x, int index)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
            sum += trap.Rotation[(index * x.Length) + j] * ((x[j] - trap.Shift[j]) / trap.Units[j]);

        return sum;
    }

    /// <summary>A product of plane rotations by random angles.</summary>
    private double[] Rotate(Random random, int turns)
    {
        double[] matrix = [.. Enumerable.Range(0, Size * Size).Select(entry => entry % (Size + 1) == 0 ? 1.0 : 0)];
        for (int turn = 0; turn < turns; turn++)
        {
            int one = turn % Size, other = (one + random.Next(1, Size)) % Size;
            var (sin, cos) = Math.SinCos(Math.Tau * random.NextDouble());
            for (int j = 0; j < Size; j++)
            {
                var (a, b) = (matrix[(one * Size) + j], matrix[(other * Size) + j]);
                (matrix[(one * Size) + j], matrix[(other * Size) + j]) = ((cos * a) - (sin * b), (sin * a) + (cos * b));
            }
        }

        return matrix;
    }
}

[Objective]
internal readonly partial struct TrapValue(Trap trap)
{
    public int Dimension => trap.Size;

    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int row = 0; row <= trap.Size; row++)
            sum += Math.Pow(Trap.Residual(trap, x, row), 2);

        return sum;
    }
}

[FiniteSum]
internal readonly partial struct TrapSum(Trap trap)
{
    public int Rows => trap.Size + 1;

    public int Dimension => trap.Size;

    public double Term(ReadOnlySpan<double> x, int row) => Math.Pow(Trap.Residual(trap, x, row), 2);
}

[LeastSquares]
internal readonly partial struct TrapSquares(Trap trap)
{
    public int Rows => trap.Size + 1;

    public int Dimension => trap.Size;

    public double Residual(ReadOnlySpan<double> x, int row) => Trap.Residual(trap, x, row);
}
