/// <summary>Cox's partial likelihood: a row sums over all who are still at risk.</summary>
[FiniteSum]
readonly partial struct Cox(Cox.Patient[] patients)
{
    public int Rows => patients.Length;
    public int Dimension => 3;

    public static Cox Sample(int rows) => new([.. Draw.Reals(rows, 1).Select((time, row) => new Patient(time, row % 3 != 1, Draw.Reals(3, 7 * row)))]);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        var (time, died, covariates) = patients[row];
        if (!died)
            return 0;

        double risk = 0;
        foreach (var other in patients.Where(patient => patient.Time >= time).Take(12))
            risk += Math.Exp(other.Score(x));

        return Math.Log(risk) - TensorPrimitives.Dot(x, covariates);
    }

    public double Penalty(ReadOnlySpan<double> x) => 0.01 * TensorPrimitives.Norm(x);

    public sealed record Patient(double Time, bool Died, double[] Covariates)
    {
        public double Score(ReadOnlySpan<double> beta) => TensorPrimitives.Dot(beta, Covariates);
    }
}

/// <summary>An ordered probit, whose outer thresholds are infinite.</summary>
[FiniteSum]
readonly partial struct Ordinal(double[,] features, int[] grade, int grades)
{
    public int Rows => grade.Length;
    public int Dimension => Width + grades - 1;

    private int Width => features.GetLength(1);

    public static Ordinal Sample(int rows) => new(Draw.Grid(rows, 2, 1), Draw.Integers(rows, 2, 4), 4);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double score = 0;
        for (int j = 0; j < Width; j++)
            score += x[j] * features[row, j];

        Span<double> cuts = stackalloc double[grades + 1];
        (cuts[0], cuts[1], cuts[^1]) = (double.NegativeInfinity, x[Width], double.PositiveInfinity);
        for (int k = 2; k < grades; k++)
            cuts[k] = cuts[k - 1] + 0.4 * Math.Exp(x[Width + k - 1]);

        return -Math.Log(Math.Max(Special.NormalCdf(cuts[grade[row] + 1] - score) - Special.NormalCdf(cuts[grade[row]] - score), 1e-300));
    }
}

/// <summary>Item response theory, with the ability integrated out by quadrature and some items unanswered.</summary>
[FiniteSum]
readonly partial struct ItemResponse(bool?[,] answers)
{
    private static readonly (double Node, double Weight)[] Rule = [(-Math.Sqrt(3), 1.0 / 6), (0, 2.0 / 3), (Math.Sqrt(3), 1.0 / 6)];

    public int Rows => answers.GetLength(0);
    public int Dimension => 2 * answers.GetLength(1);

    public static ItemResponse Sample(int rows)
    {
        var answers = new bool?[rows, 4];
        foreach (var (place, draw) in Draw.Integers(answers.Length, 1, 3).Index())
            answers[place / 4, place % 4] = draw == 2 ? null : draw == 1;

        return new(answers);
    }

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double marginal = 0;
        foreach (var (ability, weight) in Rule)
        {
            double likelihood = 1;
            for (int item = 0; item < Dimension / 2; item++)
            {
                if (answers[row, item] is not { } isRight)
                    continue;

                double p = 0.2 + 0.8 / (1 + Math.Exp(-x[2 * item] * (ability - x[2 * item + 1])));
                likelihood *= isRight ? p : 1 - p;
            }

            marginal += weight * likelihood;
        }

        return -Math.Log(marginal);
    }
}

/// <summary>Counts with extra zeros, sparse features by name, and an effect for each site.</summary>
[FiniteSum]
readonly partial struct Counts : IEquatable<Counts>
{
    public required IReadOnlyList<Observation> Data { get; init; }
    public required Dictionary<string, int> Columns { get; init; }

    public int Rows => Data.Count;
    public int Dimension => Columns.Count + 2;

    public static Counts Sample(int rows) => new()
    {
        Columns = new() { ["rain"] = 0, ["wind"] = 1, ["sun"] = 2 },
        Data = [.. Draw.Integers(rows, 1, 4).Select((count, row) =>
            new Observation { Count = count, Exposure = 1 + row % 3, Features = new() { [row % 2 == 0 ? "rain" : "fog"] = Math.Sin(row), ["sun"] = 0.5 } })],
    };

    public bool Equals(Counts other) => Data == other.Data;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        var seen = Data[row];
        double logMean = Math.Log((double)seen.Exposure);
        foreach (var (name, value) in seen.Features)
        {
            if (Columns.TryGetValue(name, out int column))
                logMean += x[column] * value;
        }

        double mean = Math.Exp(logMean), size = Math.Exp(x[^1]), zero = StableMath.Sigmoid(x[^2]);
        double logChance = Special.LogGamma(seen.Count + size) - Special.LogGamma(size) - Special.LogGamma(seen.Count + 1)
            + size * Math.Log(size / (size + mean)) + seen.Count * Math.Log(mean / (size + mean));
        return seen.Count switch
        {
            < 0 => throw new InvalidOperationException($"Row {row} has a negative count."),
            0 => -Math.Log(zero + (1 - zero) * Math.Exp(logChance)),
            _ => -Math.Log(1 - zero) - logChance,
        };
    }

    public class Observation
    {
        public long Count { get; set; }
        public decimal Exposure { get; set; }
        public Dictionary<string, double> Features { get; set; } = [];
    }
}

/// <summary>A cubic B-spline by de Boor's algorithm, with a penalty on second differences.</summary>
[LeastSquares]
readonly partial struct Spline(double[] knots, (double T, double Y)[] points)
{
    private const int Degree = 3;

    public int Rows => points.Length;
    public int Dimension => knots.Length - Degree - 1;

    public static Spline Sample(int rows) => new([.. Enumerable.Range(-3, 10).Select(knot => knot / 3.0)], [.. Draw.Reals(rows, 1, 0, 1).Zip(Draw.Reals(rows, 2))]);

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double t = points[row].T;
        int k = Array.BinarySearch(knots, t);
        k = Math.Clamp(k < 0 ? ~k - 1 : k, Degree, Dimension - 1);
        Span<double> d = stackalloc double[Degree + 1];
        x.Slice(k - Degree, Degree + 1).CopyTo(d);
        for (int r = 1; r <= Degree; r++)
        {
            for (int j = Degree; j >= r; j--)
            {
                double share = (t - knots[j + k - Degree]) / (knots[j + 1 + k - r] - knots[j + k - Degree]);
                d[j] = (1 - share) * d[j - 1] + share * d[j];
            }
        }

        return d[Degree] - points[row].Y;
    }

    public double Penalty(ReadOnlySpan<double> x)
    {
        double roughness = 0;
        foreach (int i in Enumerable.Range(1, x.Length - 2))
            roughness += (x[i - 1] - 2 * x[i] + x[i + 1]).Squared();

        return 0.1 * roughness;
    }
}

/// <summary>A perceptron of any depth, written with <c>TensorPrimitives</c>.</summary>
[FiniteSum]
readonly partial struct Perceptron(float[][] inputs, int[] labels, int[] sizes)
{
    public int Rows => labels.Length;
    public int Dimension => sizes.Zip(sizes.Skip(1), (from, to) => (from + 1) * to).Sum();

    public static Perceptron Sample(int rows) =>
        new([.. Draw.Reals(2 * rows, 1).Select(real => (float)real).Chunk(2)], Draw.Integers(rows, 2, 2), [2, 3, 2, 2]);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        Span<double> layer = stackalloc double[sizes[0]];
        for (int j = 0; j < layer.Length; j++)
            layer[j] = inputs[row][j];

        for (int depth = 1; depth < sizes.Length; depth++)
        {
            Span<double> next = new double[sizes[depth]];
            for (int unit = 0; unit < next.Length; unit++)
                next[unit] = TensorPrimitives.Dot(Take(ref x, layer.Length), layer);

            TensorPrimitives.Add(next, Take(ref x, next.Length), next);
            if (depth < sizes.Length - 1)
                TensorPrimitives.Tanh(next, next);

            layer = next;
        }

        TensorPrimitives.SoftMax(layer, layer);
        return -Math.Log(layer[labels[row]]);
    }

    private static ReadOnlySpan<double> Take(scoped ref ReadOnlySpan<double> rest, int count)
    {
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}

/// <summary>A Gaussian process's marginal likelihood, by Cholesky's factors of a jagged triangle.</summary>
[Objective]
readonly partial struct GaussianProcess(double[] t, double[] y)
{
    public int Dimension => 3;

    public static GaussianProcess Sample(int rows) => new(Draw.Reals(rows % 17, 1), Draw.Reals(rows % 17, 2));

    public double Value(ReadOnlySpan<double> x)
    {
        double height = Math.Exp(x[0]), reach = Math.Exp(x[1]), noise = Math.Exp(x[2]), total = 0;
        Func<double, double, double> kernel = (a, b) => height * Math.Exp(-(a - b) * (a - b) / reach);
        var lower = new double[t.Length][];
        var solved = (double[])y.Clone();
        for (int i = 0; i < t.Length; i++)
        {
            lower[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
            {
                double rest = kernel(t[i], t[j]) - TensorPrimitives.Dot<double>(lower[i].AsSpan(0, j), lower[j].AsSpan(0, j));
                lower[i][j] = i == j ? Math.Sqrt(rest + noise) : rest / lower[j][j];
            }

            solved[i] = (solved[i] - Enumerable.Range(0, i).Sum(j => lower[i][j] * solved[j])) / lower[i][i];
            total += Math.Log(lower[i][^1]);
        }

        return total + 0.5 * solved.Select(z => z * z).Sum();
    }
}
