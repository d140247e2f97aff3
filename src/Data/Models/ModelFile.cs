using System.Text.Json;

namespace Composable;

/// <summary>Stores linear models as JSON.</summary>
public static class ModelFile
{
    /// <summary>The latest format. A model is written in the earliest that holds its rules for reading.</summary>
    internal const int FormatVersion = 2;

    /// <summary>Writes a model. An existing file is replaced atomically, so it survives a write that fails.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(this LinearModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        OutputFile.Write(path, stream => ModelWriter.Write(model, stream));
    }

    /// <summary>Reads a model.</summary>
    /// <exception cref="DataFormatException">The file is damaged, is no model, or has a later format.</exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    public static LinearModel Load(string path)
    {
        using var text = TextSource.Open(path);
        return Read(text);
    }

    /// <summary>Writes a model for <c>liblinear-predict</c>. Its features are numbered from 1, and classes that are text from 0.</summary>
    /// <exception cref="NotSupportedException">
    /// That format cannot hold the model: its loss is Poisson's, or a class is not a whole number.
    /// </exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void ExportLiblinear(this LinearModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        OutputFile.WriteText(path, writer => LiblinearWriter.Write(model, writer));
    }

    /// <summary>
    /// Writes a model as an ONNX graph with the outputs <c>prediction</c>, <c>margins</c> and, if the loss has them,
    /// <c>probabilities</c>. A table's model takes its columns by name, and encodes their texts and gaps. Any other takes one
    /// matrix, <c>features</c>.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="path">The file. An existing one is replaced atomically.</param>
    /// <param name="doublePrecision">Whether the graph takes and gives doubles, and not floats. It computes in doubles either way.</param>
    /// <exception cref="NotSupportedException">The file would exceed 2 GiB, or floats cannot hold the classes.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void ExportOnnx(this LinearModel model, string path, bool doublePrecision = false)
    {
        ArgumentNullException.ThrowIfNull(model);
        OutputFile.Write(path, new OnnxExport(model, doublePrecision).WriteTo);
    }

    internal static LinearModel Read(TextSource text)
    {
        using var stream = text.AsStream();
        try
        {
            using var document = JsonDocument.Parse(stream);
            return new ModelReader(text.Name).Read(document.RootElement);
        }
        catch (Exception damage) when (damage is JsonException or InvalidOperationException or OverflowException)
        {
            long? line = (damage as JsonException)?.LineNumber + 1;
            throw new DataFormatException(text.Name, line, "it is not a model, or is damaged or cut short: its JSON is not valid.", damage);
        }
    }
}
