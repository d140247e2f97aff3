// Models with several residuals a row, with losses, and with rows that pick their variables.

/// <summary>Two residuals that share their work, and more variables than that, so the Jacobian is found in reverse.</summary>
[LeastSquares]
readonly partial struct Spiral(int rows)
{
    private readonly double[] t = Draw.Reals(rows, 1), east = Draw.Reals(rows, 2), north = Draw.Reals(rows, 3);

    public int Rows => rows;
    public int ResidualsPerRow => 2;
    public int Dimension => 4;

    public static Spiral Sample(int rows) => new(rows);

    public void Residuals(ReadOnlySpan<double> x, int row, Span<double> r)
    {
        double radius = x[0] * Math.Exp(x[1] * t[row]), angle = x[2] + x[3] * t[row];
        r[0] = radius * Math.Cos(angle) - east[row];
        r[1] = Math.Max(radius * Math.Sin(angle), -0.2) - north[row];
    }
}

/// <summary>Each row is a simulation with more residuals than variables, so the Jacobian is found forwards. One residual stays 0.</summary>
[LeastSquares(Loss = nameof(Soften))]
readonly partial struct Outbreak(int rows, int days)
{
    private readonly double[] seen = Draw.Reals(rows * days, 1);

    public int Rows => rows;
    public int ResidualsPerRow => days;
    public int Dimension => 3;

    public static Outbreak Sample(int rows) => new(rows, 19);

    public double Soften(double s) => s + 0.1 * s * s;

    public void Residuals(ReadOnlySpan<double> x, int row, Span<double> r)
    {
        double well = 0.9, ill = 0.1 + 0.01 * x[2];
        for (int day = 1; day < days; day++)
        {
            double caught = 0.3 * x[0] * well * ill;
            well -= caught;
            ill += caught - 0.1 * Math.Abs(x[1]) * ill;
            r[day] += ill - 0.1 * seen[row * days + day];
        }
    }
}

/// <summary>Poses joined by edges, with a row that is unlike the others, a loss and a penalty.</summary>
[LeastSquares(Loss = nameof(Soften))]
readonly partial struct Survey(int rows, double scale)
{
    private readonly int[] from = Draw.Integers(rows, 1, 7), to = Draw.Integers(rows, 2, 7);
    private readonly double[] seen = Draw.Reals(3 * rows, 3);

    public int Rows => rows;
    public int ResidualsPerRow => 3;
    public int Dimension => 21;

    public static Survey Sample(int rows) => new(rows, 1.5);

    public double Soften(double s) => Robust.Huber(s, scale);

    public double Penalty(ReadOnlySpan<double> x) => Math.Cos(x[0] * x[20]);

    public void Residuals(ReadOnlySpan<double> x, int row, Span<double> r)
    {
        if (row == 2)
        {
            for (int k = 0; k < 3; k++)
                r[k] = x[k];

            return;
        }

        ReadOnlySpan<double> a = x.Slice(3 * from[row], 3), b = x.Slice(3 * to[row], 3);
        var (sin, cos) = Math.SinCos(a[2]);
        r[0] = cos * (b[0] - a[0]) + sin * (b[1] - a[1]) - seen[3 * row];
        r[1] = cos * (b[1] - a[1]) - sin * (b[0] - a[0]) - seen[3 * row + 1];
        r[2] = b[2] - a[2] - seen[3 * row + 2];
    }
}

/// <summary>One residual under a loss, whose variables depend on the point.</summary>
[LeastSquares(Loss = nameof(Soften))]
readonly partial struct Lookup(int rows)
{
    private readonly double[] t = Draw.Reals(rows, 1), y = Draw.Reals(rows, 2);

    public int Rows => rows;
    public int Dimension => 12;

    public static Lookup Sample(int rows) => new(rows);

    public static double Soften(double s) => Robust.Cauchy(s, 0.7) + Robust.SoftL1(s, 0.4);

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double position = 5.5 + 2 * (t[row] + x[0]);
        int knot = (int)position;
        return x[knot] + (position - knot) * (x[knot + 1] - x[knot]) - y[row];
    }
}

/// <summary>One row whose residuals are built up in a loop.</summary>
[LeastSquares]
readonly partial struct Ladder(int size)
{
    public const int Rows = 1;
    public int ResidualsPerRow => size + 1;
    public int Dimension => size + 1;

    public static Ladder Sample(int rows) => new(rows + 1);

    public void Residuals(ReadOnlySpan<double> x, int row, Span<double> r)
    {
        for (int i = 0; i < size; i++)
        {
            double flow = Math.Sinh(x[i + 1] - x[i]);
            r[i] -= flow;
            r[i + 1] += flow;
        }
    }
}

/// <summary>An objective that is no plain sum: values pass through scratch, from one iteration to the next, and through a real branch.</summary>
[Objective]
readonly partial struct Rope(int size)
{
    public int Dimension => size;

    public static Rope Sample(int rows) => new(rows + 2);

    public double Value(ReadOnlySpan<double> x)
    {
        var lengths = new double[size - 1];
        for (int i = 1; i < size; i++)
            lengths[i - 1] = Math.Sqrt(1 + Math.Pow(x[i] - x[i - 1], 2));

        double energy = 0, before = x[^1];
        for (int i = 0; i < lengths.Length; i++)
        {
            energy += lengths[i] * before;
            before = Math.Sin(x[i]) * Math.Cos(x[i]);
            if (x[i] > 0.3)
                energy += Math.Exp(x[i] * x[(i + 5) % size]);
        }

        return 3 * energy / size;
    }
}

/// <summary>Constraints with a dense row, a dense column, and rows that are built up.</summary>
[Objective]
readonly partial struct Grid(int size)
{
    public int Dimension => size + 1;
    public int EqualityCount => size + 1;
    public int InequalityCount => 2;

    public static Grid Sample(int rows) => new(rows + 2);

    public double Value(ReadOnlySpan<double> x) => x[0] * x[1];

    public void Equalities(ReadOnlySpan<double> x, Span<double> c)
    {
        for (int i = 0; i < size; i++)
        {
            double flow = x[size] * Math.Sin(x[i] - x[(i + 1) % size]);
            c[i] += flow;
            c[(i + 1) % size] -= flow * flow;
            c[size] += x[i] * x[i];
        }
    }

    public void Inequalities(ReadOnlySpan<double> x, Span<double> c) => c[1] = 1 - x[0] * Math.Exp(x[2]);
}
