using Column = Microsoft.ML.DataViewSchema.Column;

namespace Composable;

/// <summary>Which columns of a view are read, and for what: chosen from the options and the schema, or matched to a model.</summary>
internal sealed class ViewPlan
{
    /// <summary>Where an ML.NET pipeline leaves its features, by convention.</summary>
    private const string FeaturesName = "Features";

    /// <summary>A message lists this many columns, which is enough to recognise the view.</summary>
    private const int MostNamesShown = 12;

    private readonly Column[] _visible;
    private readonly HashSet<int> _asText;

    public ViewPlan(DataViewSchema schema, DataViewOptions options, LinearModel? model)
    {
        // A step of a pipeline that writes to an existing name hides the earlier column.
        _visible = [.. schema.Where(static column => !column.IsHidden)];
        _asText = [.. Find(options.Text, nameof(options.Text)).Select(static column => column.Index)];
        HashSet<int> ignored = [.. Find(options.Ignore, nameof(options.Ignore)).Select(static column => column.Index)];
        Weight = options.Weight is null ? null : Find(options.Weight, nameof(options.Weight));

        Column[]? named = options.Features.Count > 0 ? Find(options.Features, nameof(options.Features)) : MatchByName(model);
        var taken = ignored.Concat(named?.Select(static column => column.Index) ?? []).Append(Weight?.Index ?? -1).ToHashSet();
        Column[] free = [.. _visible.Where(column => !taken.Contains(column.Index))];
        Label = options.Label is null ? DefaultLabel(free, model) : Find(options.Label, nameof(options.Label));
        Features = named ?? DefaultFeatures([.. free.Where(column => column.Index != Label?.Index)]);
        IsTable = model is null ? !Features.Any(static column => column.Type is VectorDataViewType) : model.Layout.TableWidth > 0;

        if (Used.CountBy(static column => column.Name).FirstOrDefault(static pair => pair.Value > 1).Key is { } twice)
            throw new ArgumentException($"Column {NumberText.Quote(twice)} cannot serve twice, as a feature, the label or the weight.");
        if (Features.Length == 0 && model is null)
            throw new ArgumentException("No column is left for the features.");
    }

    public Column[] Features { get; }

    public Column? Label { get; }

    public Column? Weight { get; }

    /// <summary>Whether the features have a table's layout, in which a model keeps the levels of texts and the means for gaps.</summary>
    public bool IsTable { get; }

    /// <summary>The number of columns that the view shows, used or not.</summary>
    public int Width => _visible.Length;

    public IEnumerable<Column> Used => Features.Concat(((Column?[])[Label, Weight]).OfType<Column>());

    public static string Setting(string property) => $"{nameof(DataViewOptions)}.{property}";

    public bool IsDeclaredText(Column column) => _asText.Contains(column.Index);

    public SourceColumn Describe(Column column) => new(column.Name, Array.FindIndex(_visible, other => other.Index == column.Index));

    private static Column[] DefaultFeatures(Column[] free) =>
        Array.FindAll(free, static column => column is { Name: FeaturesName, Type: VectorDataViewType }) is [var only] ? [only] : free;

    /// <summary>Case counts only where it tells two columns apart.</summary>
    private static Column? Named(Column[] columns, string name)
    {
        var alike = Array.FindAll(columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return (alike.Length == 1 ? alike : Array.FindAll(alike, column => column.Name == name)) is [var only] ? only : null;
    }

    private Column? DefaultLabel(Column[] free, LinearModel? model)
    {
        if (model?.Layout is { HasHeader: true, Label: { } label })
            return Named(free, label.Name);

        if (model?.Layout.Label is { } own && Named(free, own.Name) is { } same)
            return same;

        var usual = Array.FindAll(free, static column => column.Name.ToUpperInvariant() is "LABEL" or "TARGET" or "CLASS");
        if (usual is [var only])
            return only;

        return model is not null
            ? null
            : throw new ArgumentException($"Name the column of labels in {Setting(nameof(DataViewOptions.Label))}.{Choices("")}");
    }

    private Column[]? MatchByName(LinearModel? model)
    {
        Column Match(SourceColumn wanted) => Named(_visible, wanted.Name) ?? throw new ArgumentException(
            $"The model needs a column {NumberText.Quote(wanted.Name)}, and the data has none.{Choices(wanted.Name)}");
        return model?.Layout.HasHeader == true ? [.. model.Layout.Columns.Select(Match)] : null;
    }

    private Column[] Find(IEnumerable<string> names, string property) => [.. names.Select(name => Find(name, property))];

    private Column Find(string name, string property) => Named(_visible, name)
        ?? throw new ArgumentException($"{Setting(property)} names {NumberText.Quote(name)}, and there is no such column.{Choices(name)}");

    private string Choices(string typed)
    {
        string[] names = [.. _visible.Select(static column => column.Name)];
        return $"{(typed.Length > 0 ? Spelling.Suggest(typed, names) : "")} The columns are {TableNotices.List(names, MostNamesShown)}.";
    }
}
