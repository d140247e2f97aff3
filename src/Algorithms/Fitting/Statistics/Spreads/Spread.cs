namespace Composable;

/// <summary>
/// The covariance of some estimates, held as a factor. An estimate that is not determined has an infinite variance, and one that is
/// held in place has 0.
/// </summary>
internal abstract class Spread(int size)
{
    /// <summary>A covariance takes up to this many square matrices at once.</summary>
    private const int Matrices = 5;

    public int Size => size;

    /// <summary>The variance of each estimate.</summary>
    public double[] Variances => field ??= FindVariances();

    /// <summary>The spread of estimates of which nothing can be said. All its figures are NaN.</summary>
    public static Spread Unknown(int size) => new UnknownSpread(size);

    /// <exception cref="InsufficientMemoryException">There are too many variables for square matrices of them.</exception>
    public static void CheckRoom(int size)
    {
        double bytes = (double)Matrices * sizeof(double) * size * size;
        if ((long)size * size > Array.MaxLength || !PinnedArray.Fits(bytes))
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"The covariance of {size} variables needs {bytes * 1e-9:0.#} GB, which does not fit in memory. ")
                + "Only a sparse model has standard errors without it.");
        }
    }

    /// <summary>
    /// The variance of Σ slopeⱼ·xⱼ, for slopes that are as exact as differences. If the data do not determine that sum, it is the
    /// variance with enough variables held.
    /// </summary>
    public abstract (double Variance, bool IsDetermined) Along(double[] slopes);

    /// <summary>The whole matrix, with NaN beside an infinite variance.</summary>
    public double[,] Covariance()
    {
        CheckRoom(size);
        double[] variances = Variances;
        var covariance = new double[size, size];
        var column = Columns();
        for (int j = 0; j < size; j++)
        {
            double[]? entries = variances[j] is > 0 and < double.PositiveInfinity ? column(j) : null;
            covariance[j, j] = variances[j];
            for (int i = 0; i < j; i++)
            {
                double entry = variances[i] == 0 || variances[j] == 0 ? 0
                    : entries is not null && double.IsFinite(variances[i]) ? entries[i]
                    : double.NaN;
                covariance[i, j] = entry;
                covariance[j, i] = entry;
            }
        }

        return covariance;
    }

    /// <summary>This times a variance of the noise, which may be 0 or infinite.</summary>
    public Spread Times(double noise) => new ScaledSpread(this, noise);

    protected abstract double[] FindVariances();

    /// <summary>Gives a function that finds column j of the matrix, at least above its diagonal.</summary>
    protected abstract Func<int, double[]> Columns();

    protected double[] Axis(int index)
    {
        double[] axis = new double[size];
        axis[index] = 1;
        return axis;
    }

    private sealed class UnknownSpread(int size) : Spread(size)
    {
        public override (double, bool) Along(double[] slopes) => (double.NaN, true);

        protected override double[] FindVariances() => [.. Enumerable.Repeat(double.NaN, Size)];

        protected override Func<int, double[]> Columns() => _ => Variances;
    }

    private sealed class ScaledSpread(Spread unit, double noise) : Spread(unit.Size)
    {
        public override (double, bool) Along(double[] slopes)
        {
            var (variance, isDetermined) = unit.Along(slopes);
            return (Scaled(variance), isDetermined);
        }

        protected override double[] FindVariances() => Array.ConvertAll(unit.Variances, Scaled);

        protected override Func<int, double[]> Columns()
        {
            var column = unit.Columns();
            return j => Array.ConvertAll(column(j), Scaled);
        }

        /// <summary>Neither no noise nor endless noise changes what is held or not determined.</summary>
        private double Scaled(double variance) => variance is 0 or double.PositiveInfinity ? variance : variance * noise;
    }
}
