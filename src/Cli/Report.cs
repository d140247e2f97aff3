using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Composable.Cli;

/// <summary>Named results, printed as aligned lines or as one JSON object.</summary>
internal sealed class Report
{
    private readonly List<(string Name, object Value)> _fields = [];

    public Report Add(string name, string value) => Add(name, (object)value);

    public Report Add(string name, double value) => Add(name, (object)value);

    public Report Add(string name, SolverStatus status) => Add(name, JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString()));

    public void Print(TextWriter output, bool asJson)
    {
        if (asJson)
        {
            output.WriteLine(ToJson());
            return;
        }

        foreach (var (name, value) in _fields)
        {
            string label = JsonNamingPolicy.KebabCaseLower.ConvertName(name).Replace('-', ' ');
            output.WriteLine($"{label,-16}{(value is double number ? number.ToString(name == "objective" || double.IsInteger(number) ? "G12" : "G4", CultureInfo.InvariantCulture) : value)}");
        }
    }

    private Report Add(string name, object value)
    {
        _fields.Add((name, value));
        return this;
    }

    private string ToJson()
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            foreach (var (name, value) in _fields)
            {
                if (value is not double number)
                    json.WriteString(name, (string)value);
                else if (double.IsFinite(number))
                    json.WriteNumber(name, number);
                else
                    json.WriteNull(name);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
