using System.Text;

namespace Composable;

/// <summary>
/// The first half of a model's graph, from its inputs to the margins w·x + b, in doubles. It encodes texts and gaps as the
/// reader of tables does. A graph cannot throw, so a row that the reader would refuse for a gap gets margins that are NaN.
/// </summary>
internal sealed class OnnxMargins(OnnxGraph graph, LinearModel model, OnnxType numberType)
{
    private DataLayout Layout => model.Layout;

    private int Outputs => model.Weights.Count;

    /// <summary>Whether the features have no names and need no encoding, so that one matrix can hold them all.</summary>
    private bool TakesMatrix =>
        Layout.Columns.Count == 0 || (!Layout.HasHeader && Layout.Columns.All(static column => column.Levels is null));

    public string Build()
    {
        string[] terms = TakesMatrix ? [MatrixTerm()] : [.. ColumnTerms()];
        string intercepts = graph.Constant("intercepts", model.Intercepts, [Outputs]);
        return terms.Append(intercepts).Aggregate((sum, term) => graph.Apply("Add", [sum, term]));
    }

    /// <summary>Every way to write a word in small and capital letters.</summary>
    private static IEnumerable<string> Casings(string word) => word.Length == 0
        ? [""]
        : Casings(word[1..]).SelectMany(rest => (string[])[char.ToLowerInvariant(word[0]) + rest, char.ToUpperInvariant(word[0]) + rest]);

    private string MatrixTerm()
    {
        string matrix = graph.Input(new("features", numberType, model.Features, "The features, in the order of the model's weights."));
        return NumberTerm(matrix, [.. Enumerable.Range(0, model.Features)], Layout.Columns.Select(static column => column.Mean));
    }

    private IEnumerable<string> ColumnTerms()
    {
        List<PlacedColumn> numbers = [], texts = [];
        int feature = 0;
        foreach (var column in Layout.Columns)
        {
            string input = graph.Input(new(column.Name, column.Levels is null ? numberType : OnnxType.String, 1, Describe(column)));
            (column.Levels is null ? numbers : texts).Add(new(column, input, feature));
            feature += column.Levels?.Count ?? 1;
        }

        if (numbers.Count > 0)
        {
            string matrix = graph.Join([.. numbers.Select(static column => column.Input)]);
            int[] features = [.. numbers.Select(static column => column.FirstFeature)];
            yield return NumberTerm(matrix, features, numbers.Select(static column => column.Source.Mean));
        }

        if (texts.Count > 0)
            yield return TextTerm(texts);
    }

    private string Describe(SourceColumn column) =>
        $"{(column.Levels is null ? "A number. NaN" : "A text. An empty one")} is a gap, which "
        + (Layout.FillsMissing ? "is filled." : "leaves its row without a prediction.");

    private string NumberTerm(string matrix, int[] features, IEnumerable<double> means)
    {
        // Columns that lie far from 0 have terms that nearly cancel, and a sum in floats would lose the result's digits.
        if (numberType != OnnxType.Double)
            matrix = graph.Apply("Cast", [matrix], ("to", (int)OnnxType.Double));

        if (Layout.FillsMissing)
            matrix = graph.Apply("Where", [graph.Apply("IsNaN", [matrix]), graph.Constant("means", means, [features.Length]), matrix]);

        return graph.Apply("MatMul", [matrix, graph.Constant("weights", features.SelectMany(WeightsOf), [features.Length, Outputs])]);
    }

    /// <summary>
    /// A text sets one of its column's features to 1, so its term is that feature's weights. They are looked up in a table
    /// with a row for each level of each column, then one of zeros for unseen texts, and last one of NaN for gaps.
    /// </summary>
    private string TextTerm(List<PlacedColumn> columns)
    {
        int[] features = [.. columns.SelectMany(static column => Enumerable.Range(column.FirstFeature, column.Source.Levels!.Count))];
        int unseenRow = features.Length, gapRow = unseenRow + 1;
        double[] lastRows = [.. Enumerable.Repeat(0.0, Outputs), .. Enumerable.Repeat(double.NaN, Outputs)];
        string table = graph.Constant("level_weights", features.SelectMany(WeightsOf).Concat(lastRows), [gapRow + 1, Outputs]);

        List<string> rows = [];
        int firstRow = 0;
        foreach (var (column, input, _) in columns)
        {
            var levels = new Levels(column.Levels, column.IgnoresCase);
            int RowOf(string text) => levels.Find(Encoding.UTF8.GetBytes(text)) is >= 0 and var code ? firstRow + code : unseenRow;

            // The operator that changes case depends on the runtime's locale, so each spelling is listed instead.
            var spellings = column.Levels!.Concat(column.IgnoresCase ? Levels.TruthWords.SelectMany(Casings) : []).Distinct();
            var known = spellings.Where(text => RowOf(text) != unseenRow).ToDictionary(static text => text, RowOf);
            known[""] = Layout.FillsMissing ? RowOf("") : gapRow;
            rows.Add(graph.LookUp(input, known, unseenRow));
            firstRow += column.Levels!.Count;
        }

        string terms = graph.Apply("Gather", [table, graph.Join([.. rows])]);
        return graph.Apply("ReduceSum", [terms, graph.Constant("column_axis", 1)], ("keepdims", 0));
    }

    private IEnumerable<double> WeightsOf(int feature) => model.Weights.Select(row => row[feature]);

    private sealed record PlacedColumn(SourceColumn Source, string Input, int FirstFeature);
}
