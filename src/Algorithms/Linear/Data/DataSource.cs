using static System.FormattableString;

namespace Composable;

/// <summary>
/// Labelled rows that a linear model can be fitted to: a <see cref="Dataset{T}"/> in memory, a file that is streamed,
/// or the shares of MPI ranks.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class DataSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected DataSource()
    {
    }

    /// <summary>The number of rows.</summary>
    public abstract int Rows { get; }

    /// <summary>The number of features.</summary>
    public abstract int Columns { get; }

    /// <summary>How the rows came from their file.</summary>
    public DataLayout Layout { get; init; } = DataLayout.None;

    /// <summary>
    /// The classes, for rows that may not show them all, such as a batch of a stream. By default a classifier takes
    /// those that the rows have.
    /// </summary>
    public IReadOnlyList<double>? Classes { get; init; }

    internal abstract RowSummary Summary { get; }

    /// <summary>The total weight of each label that has any. Past <see cref="LabelCensus.MostClasses"/> it is cut short.</summary>
    internal abstract SortedDictionary<double, double> Census { get; }

    /// <summary>
    /// The same rows, with each one's weight multiplied by that of its class. A class that is not listed keeps its weights.
    /// </summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite, or no row has a listed class.</exception>
    public abstract DataSource<T> WithClassWeights(IReadOnlyDictionary<double, double> weights);

    /// <summary>The same rows, weighted so that all classes have the same total weight, and the sum of all is unchanged.</summary>
    public virtual DataSource<T> WithBalancedClasses() =>
        WithClassWeights(LabelCensus.Whole(Census)
            .ToDictionary(static pair => pair.Key, pair => Summary.Weight / (Census.Count * pair.Value)));

    private protected void CheckClassWeights(IReadOnlyDictionary<double, double> weights)
    {
        ArgumentNullException.ThrowIfNull(weights);
        foreach (var (label, weight) in weights)
        {
            if (!(weight >= 0 && double.IsFinite(weight)))
            {
                throw new ArgumentException(
                    Invariant($"The weight of class {Layout.LabelText(label)} must be finite and at least 0, but is {weight}."),
                    nameof(weights));
            }

            if (!(Classes?.Contains(label) ?? LabelCensus.Whole(Census).ContainsKey(label.To<T>().ToDouble())))
            {
                throw new ArgumentException(
                    $"There is a weight for class {Layout.LabelText(label)}, but no row has that label.", nameof(weights));
            }
        }
    }
}
