using System.Text.Json;

namespace Composable;

internal static class ModelWriter
{
    public static void Write(LinearModel model, Stream stream)
    {
        var layout = model.Layout;
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            json.WriteNumber("formatVersion", HasRulesOfFormat2(layout) ? 2 : 1);
            json.WriteString("loss", model.Loss);
            Action<double> writeClass = layout.Label?.Levels is null
                ? json.WriteNumberValue
                : label => json.WriteStringValue(layout.LabelText(label));
            WriteArray(json, "classes", model.Classes, writeClass);
            json.WriteNumber("firstIndex", layout.FirstIndex);
            WriteArray(json, "intercepts", model.Intercepts, json.WriteNumberValue);
            WriteArray(json, "weights", model.Weights, row => WriteArray(json, null, row, json.WriteNumberValue));
            if (layout.SlotNames.Count > 0)
                WriteArray(json, "featureNames", layout.SlotNames, json.WriteStringValue);
            if (layout.TableWidth > 0)
                WriteTable(json, layout);

            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>A reader of format 1 passes over fields that it does not know, and without these it would misread a table.</summary>
    private static bool HasRulesOfFormat2(DataLayout layout) =>
        layout.ThousandsMark is not null || layout.CodePage is not null || layout.MergesSpellings || layout.HasNumberedHeader
        || layout.Columns.Append(layout.Label).Any(static column => column?.Unit is not null);

    private static void WriteRule(Utf8JsonWriter json, string name, string? rule)
    {
        if (rule is not null)
            json.WriteString(name, rule);
    }

    private static void WriteTable(Utf8JsonWriter json, DataLayout layout)
    {
        json.WriteStartObject("table");
        json.WriteNumber("width", layout.TableWidth);
        json.WriteBoolean("hasHeader", layout.HasHeader);
        json.WriteBoolean("fillsMissing", layout.FillsMissing);
        WriteRule(json, "decimalMark", layout.DecimalMark?.ToString());
        WriteRule(json, "thousandsMark", layout.ThousandsMark?.ToString());
        WriteRule(json, "separator", layout.Separator?.ToString());
        if (layout.CodePage is { } page)
            json.WriteNumber("codePage", page);
        if (layout.MergesSpellings)
            json.WriteBoolean("mergesSpellings", true);
        if (layout.HasNumberedHeader)
            json.WriteBoolean("hasNumberedHeader", true);

        json.WritePropertyName("label");
        WriteColumn(json, layout.Label!, isFeature: false);
        WriteArray(json, "columns", layout.Columns, column => WriteColumn(json, column, isFeature: true));
        json.WriteEndObject();
    }

    private static void WriteColumn(Utf8JsonWriter json, SourceColumn column, bool isFeature)
    {
        json.WriteStartObject();
        json.WriteString("name", column.Name);
        json.WriteNumber("position", column.Position);
        WriteRule(json, "unit", column.Unit);
        if (column.WordsAreGaps)
            json.WriteBoolean("wordsAreGaps", true);
        if (isFeature && column.IgnoresCase)
            json.WriteBoolean("ignoresCase", true);

        if (isFeature && column.Levels is not null)
            WriteArray(json, "levels", column.Levels, json.WriteStringValue);
        else if (isFeature)
            json.WriteNumber("mean", column.Mean);

        json.WriteEndObject();
    }

    private static void WriteArray<TItem>(Utf8JsonWriter json, string? name, IEnumerable<TItem> items, Action<TItem> write)
    {
        if (name is not null)
            json.WritePropertyName(name);

        json.WriteStartArray();
        foreach (var item in items)
        {
            write(item);
            if (json.BytesPending > 1 << 16)
                json.Flush();
        }

        json.WriteEndArray();
    }
}
