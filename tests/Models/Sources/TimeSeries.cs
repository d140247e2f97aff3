/// <summary>The scaled forward pass of a hidden Markov model, with a jagged transition matrix and swapped buffers.</summary>
[FiniteSum]
readonly partial struct HiddenMarkov(double[][] sequences, int states)
{
    public int Rows => sequences.Length;
    public int Dimension => states * (states + 2);

    public static HiddenMarkov Sample(int rows) => new(Draw.Series(rows, 1, 7), 3);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        var means = x[..states];
        var logScales = x[states..(2 * states)];
        var transition = new double[states][];
        for (int i = 0; i < states; i++)
            transition[i] = Softmax(x.Slice((2 + i) * states, states));

        double[] alpha = new double[states], next = new double[states];
        Array.Fill(alpha, 1.0 / states);
        double logLikelihood = 0;
        foreach (double y in sequences[row])
        {
            for (int j = 0; j < states; j++)
            {
                next[j] = 0;
                for (int i = 0; i < transition.Length; i++)
                    next[j] += alpha[i] * transition[i][j];

                next[j] *= Math.Exp(-0.5 * Math.Pow((y - means[j]) / Math.Exp(logScales[j]), 2) - logScales[j]);
            }

            double scale = next.Sum();
            for (int j = 0; j < states; j++)
                next[j] /= scale;

            logLikelihood += Math.Log(scale);
            (alpha, next) = (next, alpha);
        }

        return -logLikelihood;
    }

    private static double[] Softmax(ReadOnlySpan<double> scores)
    {
        double[] shares = [.. scores];
        double most = shares.Max(), total = 0;
        for (int i = 0; i < shares.Length; i++)
            total += shares[i] = Math.Exp(shares[i] - most);

        foreach (ref double share in shares.AsSpan())
            share /= total;

        return shares;
    }
}

/// <summary>The same pass in logarithms, over symbols in flat storage.</summary>
[FiniteSum]
readonly partial struct LogMarkov(byte[] symbols, int[] starts)
{
    private const int States = 2, Symbols = 3;

    public int Rows => starts.Length - 1;
    public int Dimension => States * (States + Symbols);

    public static LogMarkov Sample(int rows) => new(
        [.. Draw.Integers(4 * rows, 1, Symbols).Select(symbol => (byte)symbol)], [.. Enumerable.Range(0, rows + 1).Select(row => 4 * row - row % 3)]);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        Span<double> alpha = stackalloc double[States], next = stackalloc double[States], paths = stackalloc double[States];
        alpha.Fill(double.NegativeInfinity);
        alpha[0] = 0;
        for (int t = starts[row]; t < starts[row + 1]; t++)
        {
            for (int to = 0; to < States; to++)
            {
                for (int from = 0; from < States; from++)
                    paths[from] = alpha[from] + x[from * States + to] - LogSumExp(x.Slice(from * States, States));

                var emission = x.Slice(States * States + to * Symbols, Symbols);
                next[to] = LogSumExp(paths) + emission[symbols[t]] - LogSumExp(emission);
            }

            next.CopyTo(alpha);
        }

        return -LogSumExp(alpha);
    }

    private static double LogSumExp(ReadOnlySpan<double> values)
    {
        double most = double.NegativeInfinity;
        foreach (var value in values)
            if (value > most) most = value;

        if (double.IsNegativeInfinity(most))
            return most;

        double sum = 0;
        foreach (var value in values)
            sum += Math.Exp(value - most);

        return most + Math.Log(sum);
    }
}

/// <summary>A Kalman filter for a local linear trend, with matrix helpers and missing observations.</summary>
[Objective]
readonly partial struct Kalman(double[] observed)
{
    private static readonly double[,] Step = { { 1, 1 }, { 0, 1 } };

    public int Dimension => 3;

    public static Kalman Sample(int rows) => new([.. Draw.Reals(rows, 1).Select(y => y > 0.6 ? double.NaN : y)]);

    public double Value(ReadOnlySpan<double> x)
    {
        double[] state = [0, 0];
        double[,] cover = { { 1, 0 }, { 0, 1 } };
        double total = 0;
        foreach (double y in observed)
        {
            state = [state[0] + state[1], state[1]];
            cover = Multiply(Multiply(Step, cover), Transpose(Step));
            cover[0, 0] += Math.Exp(x[0]);
            cover[1, 1] += Math.Exp(x[1]);
            if (double.IsNaN(y))
                continue;

            double surprise = y - state[0], spread = cover[0, 0] + Math.Exp(x[2]);
            var gain = new[] { cover[0, 0] / spread, cover[1, 0] / spread };
            for (int i = 0; i < 2; i++)
                state[i] += gain[i] * surprise;

            cover = Multiply(new double[,] { { 1 - gain[0], 0 }, { -gain[1], 1 } }, cover);
            total += 0.5 * (Math.Log(2 * Math.PI * spread) + surprise * surprise / spread);
        }

        return total;
    }

    private static double[,] Multiply(double[,] a, double[,] b)
    {
        var product = new double[a.GetLength(0), b.GetLength(1)];
        for (int i = 0; i < a.GetLength(0); i++)
            for (int j = 0; j < b.GetLength(1); j++)
                for (int k = 0; k < a.GetLength(1); k++)
                    product[i, j] += a[i, k] * b[k, j];

        return product;
    }

    private static double[,] Transpose(double[,] a)
    {
        var turned = new double[a.GetLength(1), a.GetLength(0)];
        for (int i = 0; i < a.GetLength(0); i++)
            for (int j = 0; j < a.GetLength(1); j++)
                turned[j, i] = a[i, j];

        return turned;
    }
}

/// <summary>GJR-GARCH with Student's errors, whose parameters are unpacked into a record.</summary>
[FiniteSum]
readonly partial struct Garch(IReadOnlyList<double[]> returns)
{
    public int Rows => returns.Count;
    public int Dimension => 5;

    public static Garch Sample(int rows) => new(Draw.Series(rows, 1, 9));

    public double Term(ReadOnlySpan<double> x, int row)
    {
        var p = Parameters.From(x);
        double[] series = returns[row];
        double variance = series.Length == 0 ? 1 : series.Average(r => r * r), total = 0;
        foreach (var r in series)
        {
            total += 0.5 * Math.Log(variance) + (p.Freedom + 1) / 2 * Math.Log(1 + r * r / (variance * (p.Freedom - 2)));
            variance = p.Omega + (p.Alpha + (r < 0 ? p.Leverage : 0)) * r * r + p.Beta * variance;
        }

        return total + series.Length * (Special.LogGamma(p.Freedom / 2) - Special.LogGamma((p.Freedom + 1) / 2));
    }

    private readonly record struct Parameters(double Omega, double Alpha, double Beta, double Leverage, double Freedom)
    {
        public static Parameters From(ReadOnlySpan<double> x) =>
            new(Math.Exp(x[0]), StableMath.Sigmoid(x[1]), StableMath.Sigmoid(x[2]), x[3] * x[3], 2 + Math.Exp(x[4]));
    }
}

/// <summary>Holt and Winters' smoothing, with a ring of seasons and a history as long as the row.</summary>
[FiniteSum]
readonly partial struct Seasonal(List<List<double>> sales, int period)
{
    public int Rows => sales.Count;
    public int Dimension => 2 + period;

    public static Seasonal Sample(int rows) => new([.. Draw.Series(rows, 1, 9).Select(series => series.ToList())], 3);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        var series = sales[row];
        var (alpha, gamma) = (Squash(x[0]), Squash(x[1]));
        var season = x[^period..].ToArray();
        Span<double> errors = series.Count <= 4 ? stackalloc double[series.Count] : new double[series.Count];
        double level = series.FirstOrDefault();
        for (var t = 0; t < series.Count; ++t)
        {
            ref double now = ref season[t % period];
            errors[t] = series[t] - level - now - (t > 0 ? 0.3 * errors[t - 1] : 0);
            level = double.Lerp(level, series[t] - now, alpha);
            now += gamma * errors[t];
        }

        return TensorPrimitives.SumOfSquares<double>(errors);

        static double Squash(double z) => 1 / (1 + Math.Exp(-z));
    }
}
