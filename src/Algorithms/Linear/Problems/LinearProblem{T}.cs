using static System.FormattableString;

namespace Composable;

/// <summary>
/// The objective of a linear model. Its variables are a weight a feature and then the intercept, if any; for softmax, that for each class.
/// It is immutable. With its rows in memory, several solvers may use it at once.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed partial class LinearProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A sketch of a softmax's Hessian takes a sweep for each pair of classes, which is too many beyond this.</summary>
    private const int MostNarrowOutputs = 16;

    /// <summary>A Hessian of up to the first size is always cheap to factor, and one over the second (128 MB) never is.</summary>
    private const int AlwaysNarrow = 500, MostNarrow = 4000;

    /// <summary>Between those sizes, the dimension's cube may be this many times a pass's entries: some dozens of passes' time.</summary>
    private const double CubePerEntry = 3000;

    /// <summary>
    /// The same for a class's block. It is less, since those blocks leave a few dozen steps to take, and are taken often.
    /// </summary>
    private const double ClassCubePerEntry = 300;

    /// <summary>Scratch memory holds a few vectors in one array, whose length must stay within the limit.</summary>
    private const int VectorsInAnArray = 4;

    private readonly LossKind<T> _loss;
    private readonly double[] _classes;
    private double _entries;
    private SumShape _shape;

    internal LinearProblem(DataSource<T> data, LossKind<T> loss, double? l2, double l1, bool intercept)
    {
        ArgumentNullException.ThrowIfNull(data);
        var summary = data.Summary;
        if (!(summary.Weight > 0))
        {
            string fault = data.Rows == 0 ? "The data has no rows." : "All weights are 0, so there is nothing to fit.";
            throw new ArgumentException(fault, nameof(data));
        }

        if (data.Columns == 0 && !intercept)
            throw new ArgumentException("The data has no features and the model no intercept, so there is nothing to fit.", nameof(data));

        Data = data;
        _loss = loss;
        _entries = summary.Entries;
        _classes = loss.FindClasses(data, summary);
        L2 = CheckPenalty(l2 ?? (1 / summary.Weight), nameof(l2));
        L1 = CheckPenalty(l1, nameof(l1));

        int outputs = loss.Use == LabelUse.Classes ? _classes.Length : 1;
        var shape = new SumShape(data.Rows, data.Columns, outputs, intercept, summary.Weight / data.Rows);
        _shape = shape;
        if ((long)shape.Outputs * shape.Width > Array.MaxLength / VectorsInAnArray)
            throw new InsufficientMemoryException($"A model of {shape.Outputs} classes and {shape.Columns} features has too many weights.");

        Sum = data is ShardedData<T> sharded
            ? new ShardedSum<T>(sharded.Shards, rows => loss.Sum(sharded.Reweighed(rows), shape, _classes))
            : loss.Sum((Dataset<T>)data, shape, _classes);

        // A regression's errors are resolved to the rounding of its targets. The other losses start near 1.
        NegligibleGap = loss.Use == LabelUse.Numbers
            ? Math.Pow(ResidualRoundings * Precision<T>.Epsilon, 2) * summary.SquaredLabels / data.Rows
            : Precision<T>.Epsilon * LossRoundings;
    }

    /// <summary>The rows that the model is fitted to.</summary>
    public DataSource<T> Data { get; private set; }

    /// <summary>The name of the loss, such as "logistic".</summary>
    public string LossName => _loss.Name;

    /// <summary>The labels of a classifier in rising order. Empty for regression.</summary>
    public IReadOnlyList<double> Classes => _classes.AsReadOnly();

    /// <summary>The factor of ‖w‖²/2.</summary>
    public double L2 { get; private set; }

    /// <summary>
    /// The factor of ‖w‖₁. The solver adds that term; <see cref="Evaluate(ReadOnlySpan{T}, Span{T})"/> gives the smooth rest.
    /// </summary>
    public double L1 { get; private set; }

    /// <inheritdoc/>
    public bool HasIntercept => _shape.HasIntercept;

    /// <inheritdoc/>
    public int Dimension => _shape.Dimension;

    /// <inheritdoc/>
    public int Rows => _shape.Rows;

    internal SumShape Shape => _shape;

    internal LossSum<T> Sum { get; private set; }

    /// <summary>Whether each pass reads the file again.</summary>
    internal bool IsStreamed => Data is ShardedData<T> { Shards.IsResident: false };

    /// <summary>Whether factoring a dense Hessian costs little, outright or beside some dozens of passes over the data.</summary>
    internal bool IsNarrow => _shape.Outputs <= MostNarrowOutputs
        && (Dimension <= AlwaysNarrow || (Dimension <= MostNarrow && Math.Pow(Dimension, 3) <= CubePerEntry * _entries * _shape.Outputs));

    /// <summary>
    /// Whether that holds for each class's own block of a softmax's Hessian, and all of those together fit in as much room.
    /// </summary>
    internal bool HasNarrowClasses => Sum is SoftmaxSum<T>
        && (double)Dimension * _shape.Width <= (double)MostNarrow * MostNarrow
        && Math.Pow(_shape.Width, 3) <= ClassCubePerEntry * _entries;

    internal DirectSolve DirectSolve => DirectSolve.Of(_shape, _entries);

    internal RowModel<T> RowModel => _loss.Model;

    internal PenalisedSum<T> Smooth => new(Sum, _shape, L2, RowModel, _entries);

    internal double EntriesPerColumn => _entries / _shape.Width;

    /// <summary>A residual within this many ε of its label's size counts as 0. Float has fewer digits to give away.</summary>
    private static int ResidualRoundings => typeof(T) == typeof(float) ? 8 : 64;

    /// <summary>A loss within this many ε of 0 counts as 0. A whole ε of float would pass fits that can still improve.</summary>
    private static double LossRoundings => typeof(T) == typeof(float) ? 1e-3 : 1;

    /// <summary>The same problem with other penalties. The rows are not copied.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A penalty is negative or not finite.</exception>
    public LinearProblem<T> WithPenalties(double l2, double l1 = 0)
    {
        var copy = (LinearProblem<T>)MemberwiseClone();
        copy.L2 = CheckPenalty(l2, nameof(l2));
        copy.L1 = CheckPenalty(l1, nameof(l1));
        return copy;
    }

    /// <summary>Bounds on every weight, which leave the intercepts free.</summary>
    /// <exception cref="ArgumentException">The bounds are crossed.</exception>
    public Bounds WeightBounds(double lower, double upper)
    {
        // The constructor refuses crossed bounds, in terms of the two numbers that the caller gave.
        _ = new Bounds(lower, upper);
        double[] Each(double bound, double none) => [.. Enumerable.Range(0, Dimension).Select(j => _shape.IsIntercept(j) ? none : bound)];
        return new Bounds(Each(lower, double.NegativeInfinity), Each(upper, double.PositiveInfinity));
    }

    /// <summary>The model whose weights and intercepts are <paramref name="point"/>.</summary>
    public LinearModel ToModel(ReadOnlySpan<T> point)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        double[][] weights = new double[_shape.Outputs][];
        double[] intercepts = new double[_shape.Outputs];
        for (int output = 0; output < weights.Length; output++)
        {
            var block = point.Slice(output * _shape.Width, _shape.Width);
            weights[output] = new double[_shape.Columns];
            System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<T, double>(block[.._shape.Columns], weights[output]);
            intercepts[output] = HasIntercept ? block[^1].ToDouble() : 0;
        }

        return new LinearModel(LossName, _classes, weights, intercepts, Data.Layout);
    }

    /// <summary>A model's weights and intercepts as a point, for a warm start.</summary>
    /// <exception cref="ArgumentException">The model has other classes or features.</exception>
    public T[] ToPoint(LinearModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (Mismatch(model) is { } fault)
            throw new ArgumentException($"The model to start from {fault}.", nameof(model));

        var variables = model.Weights.SelectMany((row, output) => HasIntercept ? row.Append(model.Intercepts[output]) : row);
        return [.. variables.Select(static value => value.To<T>())];
    }

    /// <summary>The same loss, classes and penalties on the same rows with other weights.</summary>
    internal LinearProblem<T> WithRows(Dataset<T> rows)
    {
        var copy = WithPenalties(L2, L1);
        copy.Data = rows;
        copy._shape = _shape with { MeanWeight = rows.Summary.Weight / Rows };
        copy.Sum = _loss.Sum(rows, copy._shape, _classes);
        return copy;
    }

    /// <summary>How a model differs from those of this problem, or null if it does not.</summary>
    private string? Mismatch(LinearModel model)
    {
        if (model.Weights.Count != _shape.Outputs || model.Features != _shape.Columns)
            return $"has {model.Weights.Count} × {model.Features} weights, and the problem {_shape.Outputs} × {_shape.Columns}";

        if (!model.Classes.Select(model.Layout.LabelText).SequenceEqual(_classes.Select(Data.Layout.LabelText)))
            return "has other classes than the data";

        bool haveNames = Data.Layout.HasHeader && model.Layout.HasHeader;
        return haveNames && !Features(model.Layout).SequenceEqual(Features(Data.Layout)) ? "has other columns than the data" : null;

        static IEnumerable<string> Features(DataLayout layout) =>
            layout.Columns.SelectMany(static column => column.Levels?.Select(level => $"{column.Name}={level}") ?? [column.Name]);
    }

    private static double CheckPenalty(double value, string name) => value >= 0 && double.IsFinite(value)
        ? value
        : throw new ArgumentOutOfRangeException(name, Invariant($"The penalty {name} must be finite and at least 0, but is {value}."));

    private static void CheckLength(int length, int expected, string name)
    {
        if (length != expected)
            throw new ArgumentException($"Expected {expected} values, but there are {length}.", name);
    }
}
