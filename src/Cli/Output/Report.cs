using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Composable.Cli;

/// <summary>Named results, printed as aligned lines or as one JSON object.</summary>
internal sealed class Report
{
    private readonly List<(string Name, object Value)> _fields = [];

    public static string Name(SolverStatus status) => JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString());

    public Report Add(string name, string value) => Append(name, value);

    /// <summary>A figure that is null is left out.</summary>
    public Report Add(string name, double? value) => value is null ? this : Append(name, value);

    public Report Add(string name, SolverStatus status) => Append(name, Name(status));

    /// <summary>A table, whose rows have the same fields.</summary>
    public Report Add(string name, IReadOnlyList<Report> rows) => rows.Count == 0 ? this : Append(name, rows);

    public void Print(TextWriter output, bool asJson)
    {
        if (asJson)
        {
            using var buffer = new MemoryStream();
            using (var json = new Utf8JsonWriter(buffer))
                Write(json);

            output.WriteLine(Encoding.UTF8.GetString(buffer.ToArray()));
            return;
        }

        foreach (var field in _fields)
        {
            if (field.Value is IReadOnlyList<Report> rows)
                PrintTable(output, [[.. rows[0]._fields.Select(static cell => Label(cell.Name))], .. rows.Select(static row => row._fields.Select(Text).ToArray())]);
            else
                output.WriteLine($"{Label(field.Name),-16}{Text(field)}");
        }
    }

    private static string Label(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name).Replace('-', ' ');

    private static string Text((string Name, object Value) field) => field.Value is double number
        ? double.IsNaN(number) ? "-" : number.ToString(field.Name == "objective" || double.IsInteger(number) ? "G12" : "G4", CultureInfo.InvariantCulture)
        : NumberText.Harmless((string)field.Value);

    private static void PrintTable(TextWriter output, string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length) + 2)];
        output.WriteLine();
        foreach (string[] row in rows)
            output.WriteLine(string.Concat(row.Zip(widths, static (cell, width) => cell.PadRight(width))).TrimEnd());
    }

    private Report Append(string name, object value)
    {
        _fields.Add((name, value));
        return this;
    }

    private void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        foreach (var (name, value) in _fields)
        {
            json.WritePropertyName(name);
            switch (value)
            {
                case string text:
                    json.WriteStringValue(text);
                    break;
                case double number when double.IsFinite(number):
                    json.WriteNumberValue(number);
                    break;
                case IReadOnlyList<Report> rows:
                    json.WriteStartArray();
                    rows.ToList().ForEach(row => row.Write(json));
                    json.WriteEndArray();
                    break;
                default:
                    json.WriteNullValue();
                    break;
            }
        }

        json.WriteEndObject();
    }
}
