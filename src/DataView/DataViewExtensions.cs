namespace Composable;

/// <summary>Reads data sets from an <see cref="IDataView"/>, such as the output of an ML.NET pipeline or a <c>DataFrame</c>.</summary>
public static class DataViewExtensions
{
    /// <summary>Copies the rows into memory, in one pass. Texts are encoded as in a table, and sparse vectors stay sparse.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="ArgumentException">
    /// A column is absent or has a type that does not suit its use, or a value is missing or not finite. The message names the place.
    /// </exception>
    public static Dataset<T> ToDataset<T>(this IDataView view, DataViewOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Read<T>(view, options ?? new(), model: null);

    /// <summary>
    /// Copies the rows with the features and classes of a model, to predict or to score. The columns of a table's model are
    /// matched by name, and labels may be absent.
    /// </summary>
    /// <inheritdoc cref="ToDataset"/>
    public static Dataset<T> ToDatasetFor<T>(this IDataView view, LinearModel model, DataViewOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        return Read<T>(view, options ?? new(), model);
    }

    private static Dataset<T> Read<T>(IDataView view, DataViewOptions options, LinearModel? model)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(view);
        Guard.NumberType<T>();
        var plan = new ViewPlan(view.Schema, options, model);
        using var cursor = view.GetRowCursor(plan.Used);
        return new ViewReader<T>(plan, new ViewCells(view, cursor), options, model).Read();
    }
}
