using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Composable;

/// <summary>
/// The objective of a linear model. Its variables are a weight a feature and then the intercept, if any.
/// It is immutable, and several solvers may use it at once.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed partial class LinearProblem<T> : IFiniteSum<T>, IHessianProducts<T>, IHessianDiagonal<T>, IGapEstimate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Scratch<T>? _spareScratch;

    internal LinearProblem(Dataset<T> data, string lossName, LossKernel<T> loss, T[] targets, double[] classes, double? l2, bool intercept)
    {
        if (l2 is { } given && !(given >= 0 && double.IsFinite(given)))
            throw new ArgumentOutOfRangeException(nameof(l2), Invariant($"The penalty l2 must be finite and at least 0, but is {given}."));
        if (data.Rows == 0)
            throw new ArgumentException("The data has no rows.", nameof(data));
        if (data.Columns == 0 && !intercept)
            throw new ArgumentException("The data has no features and the model no intercept, so there is nothing to fit.", nameof(data));

        (Data, LossName, Classes, HasIntercept) = (data, lossName, classes, intercept);
        L2 = l2 ?? 1.0 / data.Rows;
        Terms = new RowTerms<T>(data.Features, loss, targets, null, intercept);

        // A regression's errors are resolved to the rounding of its targets. A classifier's loss starts near 1.
        NegligibleGap = classes.Length == 0
            ? Math.Pow(8 * Precision<T>.Epsilon * Norms.Euclidean<T>(targets), 2) / data.Rows
            : Precision<T>.Epsilon * (typeof(T) == typeof(float) ? 1e-3 : 1);
    }

    /// <summary>The rows that the model is fitted to.</summary>
    public Dataset<T> Data { get; }

    /// <summary>The name of the loss, such as "logistic".</summary>
    public string LossName { get; }

    /// <summary>The labels of a classifier in rising order. Empty for regression.</summary>
    public IReadOnlyList<double> Classes { get; }

    /// <summary>The factor of ‖w‖²/2.</summary>
    public double L2 { get; }

    /// <inheritdoc/>
    public bool HasIntercept { get; }

    /// <inheritdoc/>
    public int Dimension => Data.Columns + (HasIntercept ? 1 : 0);

    /// <inheritdoc/>
    public int Rows => Data.Rows;

    internal RowTerms<T> Terms { get; private set; }

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) => Evaluate(point, default, gradient);

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, Span<T> gradient) => Evaluate(point, batch, [], gradient);

    /// <inheritdoc/>
    public void MultiplyHessian(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(directions.Length, Math.Max(1, directions.Length / Dimension) * Dimension, nameof(directions));
        CheckLength(products.Length, directions.Length, nameof(products));
        for (int start = 0; start < directions.Length; start += Dimension)
            WritePenaltyGradient(directions.Slice(start, Dimension), products.Slice(start, Dimension));

        Run(batch, new HessianProductWork<T>(Terms, point, batch.Weights, directions), products);
    }

    /// <inheritdoc/>
    public T HessianDiagonal(ReadOnlySpan<T> point, Batch<T> batch, Span<T> diagonal, Span<T> rowSum)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(diagonal.Length, Dimension, nameof(diagonal));
        CheckLength(rowSum.Length, Dimension, nameof(rowSum));
        var scratch = RentScratch();

        // Ones are their own squares, so one set of sums then serves as both. Two spans that lie end to end need no copy either.
        int columns = Data.Columns;
        bool areAdjacent = !HasIntercept && Unsafe.AreSame(ref Unsafe.Add(ref diagonal[0], columns), ref rowSum[0]);
        var sums = Data.Features.IsBinary ? rowSum[..columns] : areAdjacent ? MemoryMarshal.CreateSpan(ref diagonal[0], 2 * columns) : scratch.Vectors(2 * columns);
        sums.Clear();
        T total = scratch.Sweep.Run(Data.Features, RowsOf(batch), new DiagonalWork<T>(Terms, UnlessZero(point), batch.Weights), sums).To<T>();
        sums[^columns..].CopyTo(rowSum);
        System.Numerics.Tensors.TensorPrimitives.Add(sums[..columns], L2.To<T>(), diagonal);
        if (HasIntercept)
            diagonal[^1] = rowSum[^1] = total;

        _spareScratch = scratch;
        return total;
    }

    /// <summary>The same problem, with each row's term multiplied by its weight in place of 1.</summary>
    internal LinearProblem<T> WithRowWeights(T[] weights)
    {
        var copy = (LinearProblem<T>)MemberwiseClone();
        copy.Terms = Terms with { Weights = weights };
        copy._spareScratch = null;
        return copy;
    }

    internal double Run<TWork>(scoped Batch<T> batch, scoped TWork work, scoped Span<T> sums)
        where TWork : struct, ITileWork<T>, allows ref struct
    {
        var scratch = RentScratch();
        double total = scratch.Sweep.Run(Data.Features, RowsOf(batch), work, sums);
        _spareScratch = scratch;
        return total;
    }

    private static void CheckLength(int length, int expected, string name)
    {
        if (length != expected)
            throw new ArgumentException($"Expected {expected} values, but there are {length}.", name);
    }

    /// <summary>Most runs start at zero, where half of a sweep can be skipped.</summary>
    private static ReadOnlySpan<T> UnlessZero(ReadOnlySpan<T> point) => MemoryMarshal.AsBytes(point).ContainsAnyExcept((byte)0) ? point : [];

    private RowSet RowsOf(Batch<T> batch) => batch.IsWhole ? new RowSet(0, Rows) : new RowSet(batch.Rows);

    private Scratch<T> RentScratch() => Interlocked.Exchange(ref _spareScratch, null) ?? new Scratch<T>();

    private void WritePenaltyGradient(ReadOnlySpan<T> point, Span<T> gradient)
    {
        Vectors.Scale(point, L2, gradient);
        gradient[Data.Columns..].Clear();
    }
}
