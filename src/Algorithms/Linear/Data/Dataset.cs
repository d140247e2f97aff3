using static System.FormattableString;

namespace Composable;

/// <summary>Rows of features in memory, each with a label and perhaps a weight.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class Dataset<T> : DataSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Pairs a matrix with a copy of its labels.</summary>
    /// <exception cref="ArgumentException">There is not one label a row, or one is not finite.</exception>
    public Dataset(DataMatrix<T> features, ReadOnlySpan<T> labels)
        : this(labels.ToArray(), features)
    {
        if (labels.Length != features.Rows)
            throw new ArgumentException($"There are {features.Rows} rows but {labels.Length} labels.", nameof(labels));
        if (DataMatrix.FirstNotFinite(labels) is >= 0 and var bad)
            throw new ArgumentException(Invariant($"Labels must be finite, but that of row {bad} is {labels[bad]}."), nameof(labels));
    }

    /// <summary>Takes labels and weights that have been checked and that nobody changes.</summary>
    internal Dataset(T[] labels, DataMatrix<T> features, T[]? weights = null)
    {
        ArgumentNullException.ThrowIfNull(features);
        Features = features;
        LabelArray = labels;
        WeightArray = weights;
    }

    /// <summary>The features, a row an example.</summary>
    public DataMatrix<T> Features { get; }

    /// <summary>The class or target of each row. Empty for a file that was read for a model and has no labels.</summary>
    public ReadOnlySpan<T> Labels => LabelArray;

    /// <summary>The weight of each row. Empty if all are 1.</summary>
    public ReadOnlySpan<T> Weights => WeightArray;

    /// <inheritdoc/>
    public override int Rows => Features.Rows;

    /// <inheritdoc/>
    public override int Columns => Features.Columns;

    internal T[] LabelArray { get; }

    internal T[]? WeightArray { get; }

    internal override RowSummary Summary
    {
        get
        {
            if (LabelArray.Length != Rows)
                throw new ArgumentException("The data has no labels.");

            double weight = WeightArray is null ? Rows : 0;
            foreach (T each in Weights)
                weight += each.ToDouble();

            return new(Features.Entries, weight, Math.Pow(Vectors.Norm(Labels), 2), FirstNegativeRow());
        }
    }

    internal override SortedDictionary<double, double> Census => field ??= LabelCensus.Take(Labels, Weights);

    /// <summary>The same rows with these weights. A row of weight 3 counts as three copies, and one of weight 0 as none.</summary>
    /// <exception cref="ArgumentException">There is not one weight a row, one is negative or not finite, or all are 0.</exception>
    public Dataset<T> WithWeights(ReadOnlySpan<T> weights)
    {
        if (weights.Length != Rows)
            throw new ArgumentException($"There are {Rows} rows but {weights.Length} weights.", nameof(weights));

        for (int row = 0; row < Rows; row++)
        {
            if (!(weights[row] >= T.Zero && T.IsFinite(weights[row])))
            {
                throw new ArgumentException(
                    Invariant($"Weights must be finite and at least 0, but that of row {row} is {weights[row]}."), nameof(weights));
            }
        }

        if (!weights.ContainsAnyExcept(T.Zero))
            throw new ArgumentException("All weights are 0, so there is nothing to fit.", nameof(weights));

        return Reweighted(weights.ToArray());
    }

    /// <inheritdoc/>
    public override Dataset<T> WithClassWeights(IReadOnlyDictionary<double, double> weights)
    {
        CheckClassWeights(weights);
        return WeighClasses(weights);
    }

    /// <inheritdoc/>
    public override Dataset<T> WithBalancedClasses() => (Dataset<T>)base.WithBalancedClasses();

    internal Dataset<T> WeighClasses(IReadOnlyDictionary<double, double> weights)
    {
        var factors = weights.ToDictionary(static pair => pair.Key.To<T>(), static pair => pair.Value.To<T>());
        return Reweighted([.. LabelArray.Select((label, row) => factors.GetValueOrDefault(label, T.One) * (WeightArray?[row] ?? T.One))]);
    }

    internal Dataset<T> Reweighted(T[] weights) => new(LabelArray, Features, weights) { Layout = Layout, Classes = Classes };

    /// <summary>The first row with a negative label and some weight, or +∞.</summary>
    private double FirstNegativeRow()
    {
        if (Rows == 0 || System.Numerics.Tensors.TensorPrimitives.Min(Labels) >= T.Zero)
            return double.PositiveInfinity;

        for (int row = 0; row < Rows; row++)
        {
            if (LabelArray[row] < T.Zero && WeightArray?[row] != T.Zero)
                return row;
        }

        return double.PositiveInfinity;
    }
}
