using System.Globalization;

namespace Composable.Cli;

/// <summary>Writes a line of CSV for each row: its predicted label, and then any probabilities. A row that was left out gets an empty line.</summary>
internal static class PredictionWriter
{
    public static void Write(TextWriter output, LinearModel model, DataMatrix<double> rows, bool withProbabilities, IReadOnlyList<long> dropped)
    {
        double[][] margins = model.Margins(rows);
        double[] labels = model.Predict(margins);
        var classes = model.Classes.ToDictionary(static label => label, label => Cell(model.Layout.LabelText(label)));
        for (int row = 0, skipped = 0; row < labels.Length || skipped < dropped.Count; output.Write('\n'))
        {
            if (skipped < dropped.Count && dropped[skipped] == row + skipped)
            {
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
    private static string Cell(string name)
    {
        name = NumberText.Harmless(name);
        if (name is ['=' or '+' or '-' or '@', _, ..] && NumberText.Parse(name) is null)
            name = "'" + name;

        return name.AsSpan().ContainsAny(',', ';', '"') ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;
    }
}
