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

    /// <summary>Whether kept cells stay as they are, even those that a spreadsheet would run.</summary>
    public bool KeepsRaw { get; init; }

    public CancellationToken Interruption { get; init; }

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
            Interruption.ThrowIfCancellationRequested();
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

    private static string Name(string name) => Quoted(Guarded(NumberText.Harmless(name)));

    /// <summary>A spreadsheet would run a text that starts like a formula, so such a text gets an apostrophe before it.</summary>
    private static string Guarded(string text)
    {
        bool startsLikeFormula = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', _, ..];
        return startsLikeFormula && NumberText.Parse(text.Replace(',', '.')) is null ? "'" + text : text;
    }

    private static string Quoted(string cell) =>
        cell.AsSpan().ContainsAny(",;\t\"\n") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;

    /// <summary>A kept cell has to match its source in a join, so it keeps its tabs and line breaks.</summary>
    private string Key(string cell)
    {
        cell = string.Concat(cell.Select(static letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '\uFFFD' : letter));
        return Quoted(KeepsRaw ? cell : Guarded(cell));
    }
}
