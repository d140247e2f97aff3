using Column = Microsoft.ML.DataViewSchema.Column;

namespace Composable;

/// <summary>A store for each column of a plan. Its kind follows the column's type, or what a model made of that column.</summary>
internal sealed class ViewColumns
{
    private readonly ViewPlan _plan;
    private readonly ViewCells _cells;
    private readonly LinearModel? _model;
    private readonly double _largest;

    public ViewColumns(ViewPlan plan, ViewCells cells, LinearModel? model, double largest)
    {
        (_plan, _cells, _model, _largest) = (plan, cells, model, largest);
        Features = !plan.IsTable ? [.. plan.Features.Select(Untabled)]
            : model is null ? [.. plan.Features.Select(Fresh)]
            : Matched(model.Layout.Columns);
        Label = plan.Label is { } label ? LabelStore(label) : null;
        Weight = plan.Weight is { } weight ? Numbers(weight, plan.Describe(weight)) : null;
        All = [.. Features, .. ((ColumnStore?[])[Label, Weight]).OfType<ColumnStore>()];
    }

    public ColumnStore[] Features { get; }

    public ScalarStore? Label { get; }

    public ScalarStore? Weight { get; }

    /// <summary>The stores in the order of the plan's used columns.</summary>
    public ColumnStore[] All { get; }

    /// <summary>Finds the levels and means, once all rows are in.</summary>
    public void Complete()
    {
        foreach (var (column, store) in _plan.Used.Zip(All))
        {
            store.Complete();

            // Left as it is, a measurement would get a feature for each of its values, and nobody would notice.
            bool isTextByType = _model is null && column.Type is TextDataViewType && !_plan.IsDeclaredText(column);
            if (isTextByType && store is TextStore { WordAmongNumbers: { } word })
            {
                throw new ArgumentException(
                    $"Column {NumberText.Quote(column.Name)} has texts that are all numbers, apart from {NumberText.Quote(word)}. "
                    + $"Load it as numbers with null for that word, or name it in {ViewPlan.Setting(nameof(DataViewOptions.Text))}.");
            }
        }
    }

    /// <summary>A name for each feature, empty where it has none. The slots of several vectors are told apart as ML.NET does it.</summary>
    public string[] SlotNames()
    {
        IEnumerable<string> Names(ColumnStore column) =>
            column.SlotNames.Count == 0 ? Enumerable.Repeat("", column.Width)
            : column is VectorStore && Features.Length > 1 ? column.SlotNames.Select(slot => slot.Length == 0 ? "" : $"{column.Source.Name}.{slot}")
            : column.SlotNames;
        return Features.Any(static column => column.SlotNames.Count > 0) ? [.. Features.SelectMany(Names)] : [];
    }

    private bool IsText(Column column) => ViewCells.IsCategorical(column) || _plan.IsDeclaredText(column);

    private ScalarStore Fresh(Column column) =>
        IsText(column) ? Texts(column, _plan.Describe(column)) : Numbers(column, _plan.Describe(column));

    private ScalarStore Like(Column column, SourceColumn source) =>
        source.Levels is null ? Numbers(column, source) : Texts(column, source);

    private ScalarStore LabelStore(Column column) => _model is null
        ? Fresh(column)
        : Like(column, _plan.Describe(column) with { Levels = _model.Layout.Label?.Levels, IgnoresCase = true });

    private ColumnStore[] Matched(IReadOnlyList<SourceColumn> sources) => _plan.Features.Length == sources.Count
        ? [.. _plan.Features.Zip(sources, Like)]
        : throw new ArgumentException(
            $"The model needs {sources.Count} columns of features, and there are {_plan.Features.Length}. "
            + $"List them in {ViewPlan.Setting(nameof(DataViewOptions.Features))}, in the model's order.");

    /// <summary>Without a table's layout a model has no place for levels, so texts have to come encoded.</summary>
    private ColumnStore Untabled(Column column)
    {
        if (column.Type is VectorDataViewType vector)
            return new VectorStore(_plan.Describe(column), vector.Size, ViewCells.SlotNames(column), _cells.Vectors(column), _cells, _largest);

        if (column.Type is not BooleanDataViewType && IsText(column))
        {
            throw new ArgumentException(
                $"Column {NumberText.Quote(column.Name)} holds categories, which are encoded only for a table without vectors. "
                + $"Encode it in the pipeline, or name the features in {ViewPlan.Setting(nameof(DataViewOptions.Features))}.");
        }

        return Numbers(column, _plan.Describe(column));
    }

    private NumberStore Numbers(Column column, SourceColumn source) => new(source, _model is not null, _cells.Numbers(column), _largest);

    private TextStore Texts(Column column, SourceColumn source) => new(source, column.Type, _cells.Texts(column));
}
