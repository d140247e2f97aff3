namespace Composable;

/// <summary>What all the sums of one problem share. A point has a block for each output: a weight a column, then any intercept.</summary>
/// <param name="Rows">The rows of the whole problem.</param>
/// <param name="Columns">The features.</param>
/// <param name="Outputs">The classes of a softmax, otherwise 1.</param>
/// <param name="HasIntercept">Whether each output has an intercept.</param>
/// <param name="MeanWeight">The mean weight of the whole problem's rows.</param>
internal readonly record struct SumShape(int Rows, int Columns, int Outputs, bool HasIntercept, double MeanWeight)
{
    public int Width => Columns + (HasIntercept ? 1 : 0);

    public int Dimension => Outputs * Width;

    public bool IsIntercept(int variable) => HasIntercept && (Outputs == 1 ? variable : variable % Width) == Columns;

    /// <summary>The inner product over the weights, without the intercepts.</summary>
    public double WeightProduct<T>(ReadOnlySpan<T> left, ReadOnlySpan<T> right)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double sum = 0;
        for (int start = 0; start < Dimension; start += Width)
            sum += Vectors.Dot(left.Slice(start, Columns), right.Slice(start, Columns));

        return sum;
    }
}

/// <summary>
/// The weighted mean loss of a linear problem, without its penalty. Callers have checked all
/// lengths, and an empty point stands for zeros.
/// </summary>
internal abstract class LossSum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The most that the loss curves in a row's outputs.</summary>
    public abstract double MostCurvature { get; }

    /// <summary>Returns the value and adds the gradient. Margins that are given save finding them.</summary>
    public abstract double AddGradient(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> margins, Span<T> sums);

    public abstract void AddHessianProducts(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products);

    /// <summary>For each output, with c the rows' weighted curvatures, writes Σ c·x², Σ c·x and Σ c. The intercept's x is 1.</summary>
    public abstract void Diagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> squares, Span<T> sums, Span<double> totals);

    /// <summary>Writes the upper triangle of a Hessian from about this many rows, and returns how many it visited.</summary>
    public abstract double Sketch(
        ReadOnlySpan<T> point, Batch<T> batch, int rows, bool isPenalised, RandomSource random, Span<double> hessian);

    public abstract int MarginCount(Batch<T> batch);

    public abstract void Margins(ReadOnlySpan<T> vector, Batch<T> batch, Span<T> margins);

    public abstract (double Value, double Slope) LossAlong(Batch<T> batch, ReadOnlySpan<T> margins, ReadOnlySpan<T> changes, double length);

    /// <summary>
    /// Writes each row's weight, on the scale where their mean is 1, times its squared norm with
    /// the intercept's 1 if that is asked for.
    /// </summary>
    public abstract void RowWeights(bool timesSquaredNorm, Span<T> weights);

    /// <summary>Adds a positive number for each column that one of these rows has.</summary>
    public abstract void AddSupport(ReadOnlySpan<int> rows, Span<T> marks);

    /// <summary>Adds what a pass makes of all rows to the sums, and returns its total.</summary>
    public abstract double Run(IRowPass<T> pass, Span<T> sums);

    /// <summary>Writes what a collector makes of all rows to sums that are zero.</summary>
    public abstract void Collect(IRowCollector<T> collector, Span<double> sums);
}
