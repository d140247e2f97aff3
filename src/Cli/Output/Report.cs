using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Composable.Cli;

/// <summary>Named results, printed as aligned lines or as one JSON object.</summary>
internal sealed class Report
{
    private const string Notes = "notes";

    private readonly List<(string Name, object Value)> _fields = [];

    public static string Name(SolverStatus status) => JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString());

    public Report Add(string name, string value) => Append(name, value);

    /// <summary>A figure that is null is left out.</summary>
    public Report Add(string name, double? value) => value is null ? this : Append(name, value);

    public Report Add(string name, SolverStatus status) => Append(name, Name(status));

    /// <summary>A table, whose rows have the same fields.</summary>
    public Report Add(string name, IReadOnlyList<Report> rows) => rows.Count == 0 ? this : Append(name, rows);

    /// <summary>A section with fields of its own.</summary>
    public Report Add(string name, Report section) => Append(name, section);

    public Report Add(string name, string[] texts) => texts.Length == 0 ? this : Append(name, texts);

    /// <summary>Sentences, which are printed a line each.</summary>
    public Report AddNotes(string[] notes) => Add(Notes, notes);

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

        static string[] Labels(Report row) => [.. row._fields.Select(static cell => Label(cell.Name))];
        static string[] Cells(Report row) => [.. row._fields.Select(Text)];
        foreach (var field in _fields)
        {
            if (field.Value is IReadOnlyList<Report> rows)
                PrintTable(output, [Labels(rows[0]), .. rows.Select(Cells)]);
            else if (field.Value is Report section)
                section.PrintSection(output, Label(field.Name));
            else if (field is (Notes, string[] notes))
                output.WriteLine(string.Concat(notes.Select(note => output.NewLine + NumberText.Harmless(note))));
            else
                output.WriteLine($"{Label(field.Name),-16}{Text(field)}");
        }
    }

    private static string Label(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name).Replace('-', ' ');

    private static string Text((string Name, object Value) field) => field.Value switch
    {
        double.NaN => "-",
        double number => number.ToString(Digits(field.Name, number), CultureInfo.InvariantCulture),
        string[] texts => NumberText.Harmless(string.Join(", ", texts)),
        var text => NumberText.Harmless((string)text),
    };

    private static string Digits(string name, double number) =>
        name == "objective" || double.IsInteger(number) ? "G12"
        : name is "weight" or "standardError" or "lower" or "upper" or "robustStandardError" ? "G7"
        : "G4";

    private static void PrintTable(TextWriter output, string[][] rows)
    {
        output.WriteLine();
        foreach (string line in Wording.Table(rows))
            output.WriteLine(line);
    }

    private void PrintSection(TextWriter output, string title)
    {
        output.WriteLine();
        output.WriteLine(title);
        foreach (var field in _fields)
            output.WriteLine($"  {Label(field.Name),-14}{Text(field)}");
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
                case Report section:
                    section.Write(json);
                    break;
                case string[] texts:
                    json.WriteStartArray();
                    Array.ForEach(texts, json.WriteStringValue);
                    json.WriteEndArray();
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
