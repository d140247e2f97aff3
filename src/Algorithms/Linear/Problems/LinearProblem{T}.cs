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
    private readonly LossKind<T> _loss;
    private readonly double[] _classes;
    private readonly double _entries;
    private SumShape _shape;

    internal LinearProblem(DataSource<T> data, LossKind<T> loss, double? l2, double l1, bool intercept)
    {
        ArgumentNullException.ThrowIfNull(data);
        var summary = data.Summary;
        if (!(summary.Weight > 0))
            throw new ArgumentException(data.Rows == 0 ? "The data has no rows." : "All weights are 0, so there is nothing to fit.", nameof(data));
        if (data.Columns == 0 && !intercept)
            throw new ArgumentException("The data has no features and the model no intercept, so there is nothing to fit.", nameof(data));

        (Data, _loss, _entries, _classes) = (data, loss, summary.Entries, loss.FindClasses(data, summary));
        (L2, L1) = (CheckPenalty(l2 ?? (1 / summary.Weight), nameof(l2)), CheckPenalty(l1, nameof(l1)));
        var shape = _shape = new SumShape(data.Rows, data.Columns, loss.Use == LabelUse.Classes ? _classes.Length : 1, intercept, summary.Weight / data.Rows);
        if ((long)shape.Outputs * shape.Width > Array.MaxLength / 4)
            throw new InsufficientMemoryException($"A model of {shape.Outputs} classes and {shape.Columns} features has too many weights.");

        Sum = data.Sum(rows => loss.Sum(rows, shape, _classes));

        // A regression's errors are resolved to the rounding of its targets. The other losses start near 1.
        NegligibleGap = loss.Use == LabelUse.Numbers
            ? Math.Pow((typeof(T) == typeof(float) ? 8 : 64) * Precision<T>.Epsilon, 2) * summary.SquaredLabels / data.Rows
            : Precision<T>.Epsilon * (typeof(T) == typeof(float) ? 1e-3 : 1);
    }

    /// <summary>The rows that the model is fitted to.</summary>
    public DataSource<T> Data { get; private set; }

    /// <summary>The name of the loss, such as "logistic".</summary>
    public string LossName => _loss.Name;

    /// <summary>The labels of a classifier in rising order. Empty for regression.</summary>
    public IReadOnlyList<double> Classes => _classes.AsReadOnly();

    /// <summary>The factor of ‖w‖²/2.</summary>
    public double L2 { get; private set; }

    /// <summary>The factor of ‖w‖₁. The solver adds that term; <see cref="Evaluate(ReadOnlySpan{T}, Span{T})"/> gives the smooth rest.</summary>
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
    internal bool IsNarrow => _shape.Outputs <= 16 && (Dimension <= 500 || (Dimension <= 4000 && Math.Pow(Dimension, 3) <= 3000 * _entries * _shape.Outputs));

    internal DirectSolve DirectSolve => DirectSolve.Of(_shape, _entries);

    internal RowModel<T> RowModel => _loss.Model;

    internal double EntriesPerColumn => _entries / _shape.Width;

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
        _ = new Bounds(lower, upper);
        double[] Each(double bound, double none) => [.. Enumerable.Range(0, Dimension).Select(j => j % _shape.Width < _shape.Columns ? bound : none)];
        return new Bounds(Each(lower, double.NegativeInfinity), Each(upper, double.PositiveInfinity));
    }

    /// <summary>The model whose weights and intercepts are <paramref name="point"/>.</summary>
    public LinearModel ToModel(ReadOnlySpan<T> point)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        double[][] blocks = [.. point.ToArray().Select(static value => value.ToDouble()).Chunk(_shape.Width)];
        return new LinearModel(LossName, _classes, [.. blocks.Select(block => block[.._shape.Columns])], [.. blocks.Select(block => HasIntercept ? block[^1] : 0)], Data.Layout);
    }

    /// <summary>A model's weights and intercepts as a point, for a warm start.</summary>
    /// <exception cref="ArgumentException">The model has other classes or features.</exception>
    public T[] ToPoint(LinearModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        static IEnumerable<string> Features(DataLayout layout) => layout.Columns.SelectMany(static column => column.Levels?.Select(level => $"{column.Name}={level}") ?? [column.Name]);
        string? fault = model.Weights.Count != _shape.Outputs || model.Features != _shape.Columns
                ? $"has {model.Weights.Count} × {model.Features} weights, and the problem {_shape.Outputs} × {_shape.Columns}"
            : !model.Classes.Select(model.Layout.LabelText).SequenceEqual(_classes.Select(Data.Layout.LabelText)) ? "has other classes than the data"
            : Data.Layout.HasHeader && model.Layout.HasHeader && !Features(model.Layout).SequenceEqual(Features(Data.Layout)) ? "has other columns than the data"
            : null;
        return fault is null
            ? [.. model.Weights.SelectMany((row, output) => HasIntercept ? row.Append(model.Intercepts[output]) : row).Select(static value => value.To<T>())]
            : throw new ArgumentException($"The model to start from {fault}.", nameof(model));
    }

    /// <summary>The same loss, classes and penalties on the same rows with other weights.</summary>
    internal LinearProblem<T> WithRows(Dataset<T> rows)
    {
        var copy = WithPenalties(L2, L1);
        (copy.Data, copy._shape) = (rows, _shape with { MeanWeight = rows.Summary.Weight / Rows });
        copy.Sum = _loss.Sum(rows, copy._shape, _classes);
        return copy;
    }

    private static double CheckPenalty(double value, string name) =>
        value >= 0 && double.IsFinite(value) ? value : throw new ArgumentOutOfRangeException(name, Invariant($"The penalty {name} must be finite and at least 0, but is {value}."));

    private static void CheckLength(int length, int expected, string name)
    {
        if (length != expected)
            throw new ArgumentException($"Expected {expected} values, but there are {length}.", name);
    }
}
