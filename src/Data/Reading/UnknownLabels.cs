namespace Composable;

/// <summary>Counts the rows whose label is none of a model's classes, and keeps a few of their spellings.</summary>
internal sealed class UnknownLabels(LinearModel model)
{
    private const int MostShown = 6;

    private readonly SortedSet<string> _spellings = new(StringComparer.Ordinal);
    private int _rows;
    private int _labelled;

    public IEnumerable<string> Notices
    {
        get
        {
            if (_rows == 0)
                return [];

            string outcome = _rows == _labelled ? "No label is known, so there is no score." : "Such rows count as wrong predictions.";
            string known = TableNotices.List(model.Classes.Select(model.Layout.LabelText), MostShown);
            string finding = $"{_rows} of {_labelled} rows {(_rows == 1 ? "has" : "have")} a label that the model has not seen";
            return [$"{finding}: {TableNotices.List(_spellings, MostShown)}. Its classes are {known}. {outcome}"];
        }
    }

    /// <summary>Any thread may call this. The first spellings in sorted order are kept, so timing plays no part.</summary>
    public void Add(string spelling)
    {
        lock (_spellings)
        {
            if (_spellings.Add(spelling) && _spellings.Count > MostShown + 1)
                _spellings.Remove(_spellings.Max!);
        }
    }

    public void Count<T>(Dataset<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        HashSet<T> classes = [.. model.Classes.Select(static label => label.To<T>())];
        for (int row = 0; classes.Count > 0 && row < rows.Labels.Length; row++)
        {
            if (rows.WeightArray?[row] == T.Zero)
                continue;

            _labelled++;
            if (classes.Contains(rows.Labels[row]))
                continue;

            _rows++;
            if (model.Layout.Label?.Levels is null)
                Add(FormattableString.Invariant($"{rows.Labels[row]}"));
        }
    }
}
