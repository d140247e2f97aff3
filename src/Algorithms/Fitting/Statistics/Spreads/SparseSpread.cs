namespace Composable;

/// <summary>A covariance from a sparse factor of the information. Its variances take no square matrix.</summary>
internal sealed class SparseSpread : Spread
{
    /// <summary>A variable is free if a random move of about 1 leaves it more than this after all that has an effect is taken out.</summary>
    private const double LeastFreedom = 1e-6;

    /// <summary>One random move may miss a variable by chance.</summary>
    private const int Moves = 2;

    private readonly double[] _units;
    private readonly SparseInverse _inverse;

    /// <summary>Random moves that change nothing, in scaled variables.</summary>
    private readonly double[][] _idleMoves = new double[Moves][];

    public SparseSpread(SparseParts parts, SparseInverse inverse)
        : base(parts.Units.Length)
    {
        (_units, _inverse) = (parts.Units, inverse);
        var random = new RandomSource(seed: 0);
        for (int moves = 0; moves < Moves; moves++)
        {
            double[] move = new double[Size];
            for (int j = 0; j < Size; j++)
                move[j] = Probe<double>.RandomFactor(ref random, canFall: true, canRise: true);

            double[] idle = inverse.IdlePart(move);
            double least = inverse.IsLostInRounding(idle) ? LeastFreedom * LeastFreedom : LeastFreedom;
            _idleMoves[moves] = Array.ConvertAll(idle, left => Math.Abs(left) <= least ? 0 : left);
        }
    }

    public override (double, bool) Along(double[] slopes) => (Math.Max(0, Vectors.Dot<double>(slopes, Solve(slopes))), IsDetermined(slopes));

    /// <summary>The inverse of the information times some slopes.</summary>
    public double[] Solve(double[] slopes) => Scaled(_inverse.Solve(Scaled(slopes)));

    public bool IsDetermined(double[] slopes)
    {
        double[] scaled = Scaled(slopes);
        return Array.TrueForAll(_idleMoves, move =>
            Math.Abs(Vectors.Dot<double>(scaled, move)) <= LeastFreedom * scaled.Zip(move, static (slope, part) => Math.Abs(slope * part)).Sum());
    }

    protected override double[] FindVariances() =>
    [
        .. _inverse.Diagonal.Select((variance, j) =>
            Array.Exists(_idleMoves, move => move[j] != 0) ? double.PositiveInfinity : variance * _units[j] * _units[j]),
    ];

    protected override Func<int, double[]> Columns() => j => Solve(Axis(j));

    private double[] Scaled(double[] vector)
    {
        double[] scaled = new double[Size];
        Vectors.Multiply<double>(vector, _units, 1, scaled);
        return scaled;
    }
}
