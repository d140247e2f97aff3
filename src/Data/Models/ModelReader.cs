using System.Text.Json;

namespace Composable;

/// <summary>Turns JSON into a model whose parts agree with each other. Fields that it does not know are passed over.</summary>
internal sealed class ModelReader(string path)
{
    public LinearModel Read(JsonElement root)
    {
        int version = Whole(root, "formatVersion", 1, int.MaxValue);
        if (version > ModelFile.FormatVersion)
        {
            string reason = $"the model has format {version}, and this version of Composable reads up to format {ModelFile.FormatVersion}.";
            throw new DataFormatException(path, null, $"{reason} Use a later version.");
        }

        string loss = Field(root, "loss", JsonValueKind.String).GetString()!;
        var labels = Field(root, "classes", JsonValueKind.Array);
        string[]? names = labels.GetArrayLength() > 0 && labels[0].ValueKind == JsonValueKind.String ? Texts(labels, "classes") : null;
        double[] classes = names is null
            ? Numbers(labels, "classes")
            : [.. Enumerable.Range(0, names.Length).Select(static code => (double)code)];
        double[][] weights = [.. Field(root, "weights", JsonValueKind.Array).EnumerateArray().Select(row => Numbers(row, "weights"))];
        double[] intercepts = Numbers(Field(root, "intercepts", JsonValueKind.Array), "intercepts");
        Require(classes.Zip(classes.Skip(1)).All(static pair => pair.First < pair.Second), "its classes are not in rising order");
        Require(SuitsLoss(loss, classes.Length), $"{classes.Length} classes do not suit the loss {NumberText.Quote(loss)}");
        int outputs = loss == LossNames.Softmax ? classes.Length : 1;
        Require(
            weights.Length == outputs && intercepts.Length == outputs,
            $"it needs {outputs} of each, but has {weights.Length} rows of weights and {intercepts.Length} intercepts");
        Require(weights.All(row => row.Length == weights[0].Length), "its rows of weights differ in length");

        var layout = new DataLayout
        {
            FirstIndex = root.TryGetProperty("firstIndex", out _) ? Whole(root, "firstIndex", 0, 1) : 1,
            Label = names is null ? null : new("label", 0) { Levels = names },
            SlotNames = root.TryGetProperty("featureNames", out var slots) ? AnyTexts(slots, "featureNames") : [],
        };
        Require(layout.SlotNames.Count == 0 || layout.SlotNames.Count == weights[0].Length, "it needs one of 'featureNames' for each weight");
        if (root.TryGetProperty("table", out var table))
            layout = ReadTable(table, layout, weights[0].Length);

        return new LinearModel(loss, classes, weights, intercepts, layout);
    }

    private bool SuitsLoss(string loss, int classes) => loss switch
    {
        LossNames.Logistic or LossNames.SquaredHinge => classes == 2,
        LossNames.Softmax => classes >= 2,
        LossNames.Squared or LossNames.Huber or LossNames.Poisson => classes == 0,
        _ when loss.StartsWith(LossNames.CustomPrefix, StringComparison.Ordinal) => classes is 0 or 2,
        _ => throw Damaged($"its loss {NumberText.Quote(loss)} is unknown"),
    };

    private DataLayout ReadTable(JsonElement table, DataLayout layout, int features)
    {
        int width = Whole(table, "width", 1, Limits.TableColumns);
        SourceColumn Column(JsonElement column) => new(
            Field(column, "name", JsonValueKind.String).GetString()!, Whole(column, "position", 0, width - 1))
        {
            Levels = column.TryGetProperty("levels", out var levels) ? Texts(levels, "levels") : null,
            Mean = column.TryGetProperty("mean", out var mean) ? Number(mean, "mean") : 0,
            Unit = column.TryGetProperty("unit", out _) ? Field(column, "unit", JsonValueKind.String).GetString() : null,
            IgnoresCase = OptionalFlag(column, "ignoresCase"),
            WordsAreGaps = OptionalFlag(column, "wordsAreGaps"),
        };

        SourceColumn[] columns = [.. Field(table, "columns", JsonValueKind.Array).EnumerateArray().Select(Column)];
        var label = Column(Field(table, "label", JsonValueKind.Object)) with { Levels = layout.Label?.Levels };
        var plan = new TablePlan(columns, label, null);
        Require(plan.FeatureCount == features, $"its columns make {plan.FeatureCount} features, but it has {features} weights");
        int distinct = plan.Used.DistinctBy(static column => column.Position).DistinctBy(static column => column.Name).Count();
        Require(distinct == plan.Features.Count + 1, "two of its columns have the same name or position");
        return layout with
        {
            Columns = plan.Features,
            Label = plan.Label,
            TableWidth = width,
            HasHeader = Flag(table, "hasHeader"),
            FillsMissing = Flag(table, "fillsMissing"),
            MergesSpellings = OptionalFlag(table, "mergesSpellings"),
            HasNumberedHeader = OptionalFlag(table, "hasNumberedHeader"),
            DecimalMark = Mark(table, "decimalMark", static mark => mark is '.' or ','),
            ThousandsMark = Mark(table, "thousandsMark", static mark => mark is '.' or ','),
            Separator = Mark(table, "separator", ReadOptions.CanSeparate),
            CodePage = table.TryGetProperty("codePage", out _) ? Whole(table, "codePage", 1, ushort.MaxValue) : null,
        };
    }

    private char? Mark(JsonElement table, string name, Func<char, bool> isValid)
    {
        if (!table.TryGetProperty(name, out _))
            return null;

        string text = Field(table, name, JsonValueKind.String).GetString()!;
        return text is [var mark] && isValid(mark) ? mark : throw Damaged($"'{name}' is no such mark");
    }

    private JsonElement Field(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var value)
        && (value.ValueKind == kind || (kind, value.ValueKind) is (JsonValueKind.True, JsonValueKind.False))
            ? value
            : throw Damaged($"'{name}' is missing or of the wrong type");

    private bool Flag(JsonElement parent, string name) => Field(parent, name, JsonValueKind.True).GetBoolean();

    private bool OptionalFlag(JsonElement parent, string name) => parent.TryGetProperty(name, out _) && Flag(parent, name);

    private int Whole(JsonElement parent, string name, int least, int most) =>
        Field(parent, name, JsonValueKind.Number).TryGetInt32(out int value) && value >= least && value <= most
            ? value
            : throw Damaged($"'{name}' is not a whole number from {least} to {most}");

    private double Number(JsonElement item, string name) =>
        item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out double value) && double.IsFinite(value)
            ? value
            : throw Damaged($"'{name}' holds something other than finite numbers");

    private double[] Numbers(JsonElement array, string name) =>
        array.ValueKind == JsonValueKind.Array
            ? [.. array.EnumerateArray().Select(item => Number(item, name))]
            : throw Damaged($"'{name}' holds something other than rows");

    private string[] AnyTexts(JsonElement array, string name)
    {
        bool areTexts = array.ValueKind == JsonValueKind.Array
            && array.EnumerateArray().All(static item => item.ValueKind == JsonValueKind.String);
        Require(areTexts, $"'{name}' holds something other than texts");
        return [.. array.EnumerateArray().Select(static item => item.GetString()!)];
    }

    private string[] Texts(JsonElement array, string name)
    {
        string[] texts = AnyTexts(array, name);
        return texts.Distinct().Count() == texts.Length ? texts : throw Damaged($"'{name}' holds a text twice");
    }

    private void Require(bool holds, string reason)
    {
        if (!holds)
            throw Damaged(reason);
    }

    private DataFormatException Damaged(string reason) => new(path, null, $"it is not a model, or is damaged: {reason}.");
}
