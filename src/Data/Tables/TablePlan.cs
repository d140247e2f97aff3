using System.Globalization;

namespace Composable;

/// <summary>Which of a table's columns are read, and as what: chosen from the options and the content, or matched to a model.</summary>
/// <param name="Features">The columns of features, in the features' order. A text column has levels, though perhaps none yet.</param>
/// <param name="Label">The column of labels, if there is one.</param>
/// <param name="Weight">The column of weights, if there is one.</param>
internal sealed record TablePlan(IReadOnlyList<SourceColumn> Features, SourceColumn? Label, SourceColumn? Weight)
{
    /// <summary>The features' columns, then those of the label and the weight.</summary>
    public SourceColumn[] Used =>
        [.. Features, .. Label is null ? [] : (SourceColumn[])[Label], .. Weight is null ? [] : (SourceColumn[])[Weight]];

    /// <summary>Whether the caller asked for the labels as text, which makes a class of any word.</summary>
    public bool IsLabelDeclaredText { get; init; }

    /// <summary>Whether the first column was left out unasked, because it names the rows.</summary>
    public bool OmitsRowNames { get; init; }

    public long FeatureCount => Features.Sum(static column => (long)(column.Levels?.Count ?? 1));

    public static TablePlan Choose(string name, TableHead head, ColumnProfile[] profiles, ReadOptions options)
    {
        var find = new ColumnFinder(name, head, options);
        HashSet<int> ignored = [.. options.Ignore.SelectMany(column => find.All(column, "--ignore", nameof(options.Ignore)))];
        HashSet<int> text = [.. options.Text.SelectMany(column => find.All(column, "--text", nameof(options.Text)))];
        var numbers = find.Numbers();
        if (!options.IsArff && text.Intersect(numbers).ToList() is [var both, ..])
            throw new ArgumentException($"Column {NumberText.Quote(head.Names[both])} cannot be both text and numbers.", nameof(options));

        int? weight = find.One(options.Weight, "--weight", nameof(options.Weight));
        int? chosen = find.One(options.Label, "--label", nameof(options.Label));
        bool isFirstSpokenFor = options.KeepsRowNames || chosen == 0 || weight == 0 || text.Contains(0) || ignored.Contains(0);
        bool omitsRowNames = head.HasRowNames && !isFirstSpokenFor;
        if (omitsRowNames)
            ignored.Add(0);

        bool IsKept(int column) => !ignored.Contains(column) && column != weight && !IsVoid(head, profiles, column);
        List<int> kept = [.. Enumerable.Range(0, profiles.Length).Where(IsKept)];
        List<int> named = [.. kept.Where(column => head.Names[column].ToUpperInvariant() is "LABEL" or "TARGET" or "CLASS")];
        int label = chosen ?? (named is [var only] ? only : kept.LastOrDefault(-1));
        if (label < 0)
            throw new ArgumentException($"No column of {name} is left for the labels.", nameof(options));
        if (ignored.Contains(label) || label == weight)
        {
            throw new ArgumentException(
                $"Column {NumberText.Quote(head.Names[label])} holds the labels, so it cannot be ignored or hold the weights.",
                nameof(options));
        }

        bool hasNamedClasses = profiles[label].IsMeasured && (options.LabelsAreClasses ?? profiles[label].HasFewAmounts);
        bool LooksLikeText(int position) => !options.IsArff && (profiles[position].IsText || (position == label && hasNamedClasses));
        SourceColumn Column(int position) => !numbers.Contains(position) && (text.Contains(position) || LooksLikeText(position))
            ? new(head.Names[position], position) { Levels = [] }
            : new(head.Names[position], position) { Unit = profiles[position].Unit, WordsAreGaps = numbers.Contains(position) };
        var weights = weight is { } own ? Column(own) with { Levels = null } : null;
        return new([.. kept.Where(column => column != label).Select(Column)], Column(label), weights)
        {
            IsLabelDeclaredText = text.Contains(label),
            OmitsRowNames = omitsRowNames,
        };
    }

    /// <summary>The positions of the columns that a flag names.</summary>
    public static int[] Find(string name, TableHead head, ReadOptions options, string flag, IEnumerable<string> columns) =>
        [.. columns.SelectMany(column => new ColumnFinder(name, head, options).All(column, flag, flag))];

    /// <summary>By name where both have names, and else by position.</summary>
    public static TablePlan Match(string name, TableHead head, ColumnProfile[] profiles, ReadOptions options, LinearModel model)
    {
        var (find, layout) = (new ColumnFinder(name, head, options), model.Layout);
        int? label = find.One(options.Label, "--label", nameof(options.Label));
        int? weight = find.One(options.Weight, "--weight", nameof(options.Weight));
        IReadOnlyList<SourceColumn> wanted = layout.TableWidth > 0
            ? layout.Columns
            : [.. Enumerable.Range(0, model.Features).Select(static position => new SourceColumn("", position))];
        int[] positions;
        if (layout.HasHeader && head.HeaderLine is not null)
        {
            positions = [.. wanted.Select(column => find.Required(column.Name))];
            label ??= layout.Label is null ? null : find.Named(layout.Label.Name);
        }
        else
        {
            HashSet<int> ignored = [.. options.Ignore.SelectMany(column => find.All(column, "--ignore", nameof(options.Ignore)))];
            int width = layout.TableWidth > 0 ? layout.TableWidth : wanted.Count + 1;
            int place = layout.TableWidth > 0 ? layout.Label?.Position ?? width : wanted.Count;
            bool IsFree(int column) => !ignored.Contains(column) && column != label && column != weight && !IsVoid(head, profiles, column);
            int[] free = [.. Enumerable.Range(0, profiles.Length).Where(IsFree)];
            if (free.Length == wanted.Count)
            {
                positions = free;
            }
            else if (head.Width == width)
            {
                positions = [.. wanted.Select(static column => column.Position)];
                label ??= place < width ? place : null;
            }
            else if (head.Width == width - 1)
            {
                positions = [.. wanted.Select(column => column.Position - (column.Position > place ? 1 : 0))];
            }
            else if (free.Length == wanted.Count + 1 && layout.TableWidth == 0)
            {
                positions = free[..^1];
                label = free[^1];
            }
            else
            {
                string reason = $"it has {head.Width} columns, and without names on both sides they are matched by position. "
                    + $"The model needs {width} with the label, or {width - 1} without.";
                throw new DataFormatException(name, null, reason);
            }
        }

        var numbers = find.Numbers();
        SourceColumn At(int position, SourceColumn? like) => new(head.Names[position], position)
        {
            WordsAreGaps = like?.WordsAreGaps == true || numbers.Contains(position),
            Levels = like?.Levels,
            Mean = like?.Mean ?? 0,
            Unit = like is null ? profiles[position].Unit : like.Unit,
            IgnoresCase = like?.IgnoresCase == true,
        };
        var plan = new TablePlan(
            [.. positions.Zip(wanted, At)],
            label is { } own ? At(own, layout.Label) with { IgnoresCase = true } : null,
            weight is { } other ? At(other, null) : null);
        return plan.Used.CountBy(static column => column.Name).FirstOrDefault(static pair => pair.Value > 1).Key is { } twice
            ? throw new ArgumentException(
                $"Column {NumberText.Quote(twice)} of {name} cannot serve twice, as a feature, the label or the weight.", nameof(options))
            : plan;
    }

    /// <summary>A spreadsheet writes the blank columns beside a table too.</summary>
    private static bool IsVoid(TableHead head, ColumnProfile[] profiles, int column) =>
        head.IsUnnamed[column] && profiles[column] is { Numbers: 0, Texts: 0, Placeholders: 0 };

    private sealed class ColumnFinder(string file, TableHead head, ReadOptions options)
    {
        private readonly ILookup<string, int> _byName =
            Enumerable.Range(0, head.Names.Length).ToLookup(column => head.Names[column], StringComparer.OrdinalIgnoreCase);

        /// <summary>Case counts only where it tells two columns apart.</summary>
        public int? Named(string name) => _byName[name].ToList() is [var only]
            ? only
            : _byName[name].Where(column => head.Names[column] == name).Cast<int?>().FirstOrDefault();

        /// <summary>A column that a model cannot do without.</summary>
        public int Required(string name) => Named(name) ?? throw new DataFormatException(
            file,
            head.HeaderLine,
            $"the model needs a column {NumberText.Quote(name)}, and the header has none.{Spelling.Suggest(name, head.Names)}");

        /// <summary>On a command line, commas may part several columns.</summary>
        public IEnumerable<int> All(string columns, string flag, string property)
        {
            string[] each = Named(columns) is null && options.NamesFlags ? columns.Split(',', StringSplitOptions.TrimEntries) : [columns];
            return each.Select(column => One(column, flag, property)!.Value);
        }

        /// <summary>The columns that the caller declares to hold numbers.</summary>
        public HashSet<int> Numbers() => [.. options.Numbers.SelectMany(column => All(column, "--numbers", nameof(options.Numbers)))];

        public int? One(string? column, string flag, string property)
        {
            if (column is null)
                return null;
            if (Named(column) is { } found)
                return found;

            bool isNumber = int.TryParse(column, NumberStyles.None, CultureInfo.InvariantCulture, out int position);
            if (isNumber && position >= 1 && position <= head.Names.Length)
                return position - 1;

            string suggestion = Spelling.Suggest(column, head.HeaderLine is null ? [] : head.Names);
            string names = head.HeaderLine is null ? ", without names" : ": " + TableNotices.List(head.Names, 12);
            throw new ArgumentException(
                $"{options.Hint(flag, property)} names {NumberText.Quote(column)}, and {file} has no such column.{suggestion} "
                + $"Its columns are 1 to {head.Names.Length}{names}.");
        }
    }
}
