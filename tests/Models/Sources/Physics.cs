/// <summary>Predators and prey by Runge and Kutta, with a state that has operators and a right side that is passed in.</summary>
[LeastSquares]
readonly partial struct Predators(double[] times, double[] prey)
{
    public int Rows => times.Length;
    public int Dimension => 4;

    public static Predators Sample(int rows) => new(Draw.Reals(rows, 1, 0, 1), Draw.Reals(rows, 2));

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double birth = x[0], catches = x[1], death = x[2];
        var state = new Pair(Math.Exp(x[3]), 0.5);
        for (double t = 0; t < times[row]; t += 0.25)
            state = Advance(Rates, state, Math.Min(0.25, times[row] - t));

        return state.Prey - prey[row];

        Pair Rates(Pair now) => new() { Prey = now.Prey * (birth - catches * now.Hunters), Hunters = now.Hunters * (catches * now.Prey - death) };
    }

    private static Pair Advance(Func<Pair, Pair> rates, Pair y, double h)
    {
        Pair k1 = rates(y), k2 = rates(y + h / 2 * k1), k3 = rates(y + h / 2 * k2), k4 = rates(y + h * k3);
        y += h / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
        return y;
    }

    private struct Pair
    {
        public double Prey, Hunters;

        public Pair(double prey, double hunters)
        {
            Prey = prey;
            Hunters = hunters;
        }

        public static Pair operator +(Pair a, Pair b) => new(a.Prey + b.Prey, a.Hunters + b.Hunters);

        public static Pair operator *(double scale, Pair a) => new(scale * a.Prey, scale * a.Hunters);
    }
}

/// <summary>A planet's radial velocity, with Kepler's equation solved by Newton's method until it settles.</summary>
[LeastSquares]
readonly partial struct Orbit(DateTime[] nights, double[] speeds)
{
    public int Rows => nights.Length;
    public int Dimension => 4;

    public static Orbit Sample(int rows) => new([.. Draw.Reals(rows, 1, 0, 30).Select(DateTime.UnixEpoch.AddDays)], Draw.Reals(rows, 2));

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double eccentricity = 0.8 * StableMath.Sigmoid(x[0]), days = (nights[row] - DateTime.UnixEpoch).TotalDays;
        double mean = Math.Tau * (days / (10 + x[1]) % 1), anomaly = mean, change;
        int rounds = 0;
        do
        {
            var (sin, cos) = Math.SinCos(anomaly);
            change = (anomaly - eccentricity * sin - mean) / (1 - eccentricity * cos);
            anomaly -= change;
        }
        while (Math.Abs(change) > 1e-13 && ++rounds < 50);

        double angle = 2 * Math.Atan2(Math.Sqrt(1 + eccentricity) * Math.Sin(anomaly / 2), Math.Sqrt(1 - eccentricity) * Math.Cos(anomaly / 2));
        return x[2] * Math.Cos(angle + double.DegreesToRadians(90 * x[3])) - speeds[row];
    }
}

/// <summary>A dose that decays through compartments, with a table that the variables index.</summary>
[LeastSquares]
readonly partial struct Dosing(ReadOnlyMemory<double> hours, System.Collections.Immutable.ImmutableArray<double> levels, double[] table)
{
    public int Rows => hours.Length;
    public int Dimension => 3;

    public static Dosing Sample(int rows) => new(Draw.Reals(rows, 1, 0, 2), [.. Draw.Reals(rows, 2)], Draw.Reals(8, 3));

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double fast = Math.Exp(x[0]), slow = Math.Exp(x[1]), place = 3 + x[2] + hours.Span[row];
        if (fast < slow)
            Swap(ref fast, ref slow);

        int cell = (int)Math.Floor(place);
        double uptake = table[cell] + (place - cell) * (table[cell + 1] - table[cell]);
        return uptake * (Decay(slow, hours.Span[row]) - Decay(fast, hours.Span[row])) - levels[row];
    }

    private static void Swap(ref double a, ref double b) => (a, b) = (b, a);

    private static double Decay(double rate, double time) => double.Exp(-rate * time) / (1 + 0.5 * rate);
}
