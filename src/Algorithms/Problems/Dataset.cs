using static System.FormattableString;

namespace Composable;

/// <summary>Rows of features, each with a label.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class Dataset<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _labels;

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

    /// <summary>Takes labels that a reader has checked and that nobody else holds.</summary>
    internal Dataset(T[] labels, DataMatrix<T> features)
    {
        ArgumentNullException.ThrowIfNull(features);
        (Features, _labels) = (features, labels);
    }

    /// <summary>The features, a row an example.</summary>
    public DataMatrix<T> Features { get; }

    /// <summary>The class or target of each row.</summary>
    public ReadOnlySpan<T> Labels => _labels;

    /// <summary>The number of rows.</summary>
    public int Rows => Features.Rows;

    /// <summary>The number of features.</summary>
    public int Columns => Features.Columns;

    /// <summary>The number that the data's source gave to its first feature: 1 for most LIBSVM files, otherwise 0.</summary>
    public int FirstIndex { get; init; }

    internal T[] LabelArray => _labels;
}
