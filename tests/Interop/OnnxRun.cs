using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Composable.Tests.Interop;

/// <summary>One run of a graph in ONNX Runtime. Inputs and outputs are texts, a row after another, whatever their types.</summary>
internal sealed class OnnxRun
{
    private readonly Dictionary<string, string[]> _outputs;

    /// <param name="path">The graph's file.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="cells">The cells of the input of each name. One that is no number goes in as NaN where numbers are wanted.</param>
    public OnnxRun(string path, int rows, Func<string, IEnumerable<string>> cells)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(path, options);
        Inputs = [.. session.InputNames];
        Metadata = session.ModelMetadata.CustomMetadataMap;
        using var results = session.Run([.. session.InputMetadata.Select(input => Feed(input.Key, input.Value, rows, cells(input.Key)))]);
        _outputs = results.ToDictionary(result => result.Name, result => result.Value switch
        {
            Tensor<float> floats => Check(floats, session.OutputMetadata[result.Name], rows).Select(value => Text(value)).ToArray(),
            Tensor<double> doubles => [.. Check(doubles, session.OutputMetadata[result.Name], rows).Select(Text)],
            _ => [.. Check(result.AsTensor<string>(), session.OutputMetadata[result.Name], rows)],
        });
    }

    public string[] Inputs { get; }

    public string[] Outputs => [.. _outputs.Keys];

    public Dictionary<string, string> Metadata { get; }

    public string[] this[string output] => _outputs[output];

    public static OnnxRun OnMatrix(string path, Mat rows) => new(path, rows.RowCount, _ => rows.ToRowMajorArray().Select(Text));

    /// <summary>Runs on a table with a header, and with no quotes.</summary>
    public static OnnxRun OnTable(string path, string table)
    {
        string[][] lines = [.. table.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];
        return new(path, lines.Length - 1, name => lines.Skip(1).Select(line => line[Array.IndexOf(lines[0], name)]));
    }

    public static double Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    public double[] Numbers(string output) => [.. _outputs[output].Select(Number)];

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static Tensor<T> Check<T>(Tensor<T> output, NodeMetadata declared, int rows)
    {
        Assert.Equal([rows, declared.Dimensions[1]], output.Dimensions.ToArray());
        return output;
    }

    private static NamedOnnxValue Feed(string name, NodeMetadata input, int rows, IEnumerable<string> cells)
    {
        NamedOnnxValue Of<T>(IEnumerable<T> values) =>
            NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(values.ToArray(), [rows, input.Dimensions[1]]));
        return input.ElementType == typeof(string) ? Of(cells)
            : input.ElementType == typeof(double) ? Of(cells.Select(Number))
            : Of(cells.Select(cell => (float)Number(cell)));
    }
}
