using System.Globalization;

namespace Composable.Cli;

/// <summary>
/// Writes a line of CSV for each row: any cells that are kept from the input, its predicted label, and then any probabilities.
/// A row that was left out gets no prediction.
/// </summary>
internal sealed class PredictionWriter(LinearModel model, bool withProbabilities)
{
    public bool HasHeader { get; init; }

    /// <summary>The names of the input's columns to keep, and their cells in every row.</summary>
    public (string[] Names, IEnumerable<string[]> Rows) Kept { get; init; } = ([], []);

    public void Write(TextWriter output, DataMatrix<double> rows, IReadOnlyList<long> dropped)
    {
        var probabilityNames = model.Classes.Select(label => $"probability_{model.Layout.LabelText(label)}");
        string[] names = ["prediction", .. withProbabilities ? probabilityNames : []];
        if (HasHeader)
            output.Write(string.Join(',', Kept.Names.Concat(names).Select(Name)) + "\n");

        // Beside other cells or under a header, an empty line would be no row to a reader of CSV.
        bool isTable = HasHeader || Kept.Names.Length > 0;
        string nothing = !isTable ? "" : names.Length + Kept.Names.Length == 1 ? "\"\"" : new(',', names.Length - 1);

        double[][] margins = model.Margins(rows);
        double[] labels = model.Predict(margins);
        var classes = model.Classes.ToDictionary(static label => label, label => Name(model.Layout.LabelText(label)));
        using var kept = Kept.Rows.GetEnumerator();
        for (int row = 0, skipped = 0; row < labels.Length || skipped < dropped.Count; output.Write('\n'))
        {
            foreach (string cell in kept.MoveNext() ? kept.Current : [])
                output.Write(Key(cell) + ",");

            if (skipped < dropped.Count && dropped[skipped] == row + skipped)
            {
                output.Write(nothing);
                skipped++;
                continue;
            }

            output.Write(classes.Count > 0 ? classes[labels[row]] : labels[row].ToString(CultureInfo.InvariantCulture));
            foreach (double logarithm in withProbabilities ? LinearModel.LogProbabilities(margins, row) : [])
                output.Write(FormattableString.Invariant($",{Math.Exp(logarithm)}"));

            row++;
        }
    }

    /// <summary>A spreadsheet would run a name that starts like a formula, so such a name gets an apostrophe before it.</summary>
    private static string Name(string name)
    {
        name = NumberText.Harmless(name);
        return Quoted(name is ['=' or '+' or '-' or '@', _, ..] && NumberText.Parse(name) is null ? "'" + name : name);
    }

    /// <summary>A kept cell has to match its source in a join, so it loses only what a terminal would obey.</summary>
    private static string Key(string cell) =>
        Quoted(string.Concat(cell.Select(static letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '\uFFFD' : letter)));

    private static string Quoted(string cell) =>
        cell.AsSpan().ContainsAny(",;\"\n") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
}
