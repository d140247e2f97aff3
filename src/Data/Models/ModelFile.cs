using System.Text.Json;

namespace Composable;

/// <summary>Stores linear models as JSON.</summary>
public static class ModelFile
{
    private const int FormatVersion = 1;

    /// <summary>Writes a model. An existing file is replaced atomically, so it survives a write that fails.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(this LinearModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        AtomicFile.Write(path, stream =>
        {
            using (var json = new Utf8JsonWriter(stream))
            {
                json.WriteStartObject();
                json.WriteNumber("formatVersion", FormatVersion);
                json.WriteString("loss", model.Loss);
                json.WritePropertyName("classes");
                WriteNumbers(json, model.Classes);
                json.WriteNumber("firstIndex", model.Layout.FirstIndex);
                json.WritePropertyName("intercepts");
                WriteNumbers(json, model.Intercepts);
                json.WriteStartArray("weights");
                foreach (var row in model.Weights)
                    WriteNumbers(json, row);

                json.WriteEndArray();
                json.WriteEndObject();
            }

            stream.WriteByte((byte)'\n');
        });
    }

    private static void WriteNumbers(Utf8JsonWriter json, IEnumerable<double> numbers)
    {
        json.WriteStartArray();
        foreach (double number in numbers)
        {
            json.WriteNumberValue(number);
            if (json.BytesPending > 1 << 16)
                json.Flush();
        }

        json.WriteEndArray();
    }
}
