using System.CommandLine;

namespace Composable.Cli.Commands;

internal sealed class ExportCommand : Command
{
    private const string Liblinear = "liblinear", Onnx = "onnx";

    /// <summary>A notice lists this many names, which fill a few lines.</summary>
    private const int MostNames = 20;

    private readonly Argument<string> _model = new("MODEL") { Description = "A model that train has written." };
    private readonly Option<string?> _output = Flags.File("--output", "Where to write it.");
    private readonly Option<string> _format = Flags.Choice("--format", "The format to write", [Liblinear, Onnx]);
    private readonly Option<bool> _doublePrecision =
        Flags.Switch("--double-precision", "Make an ONNX graph take and give doubles, not floats.");

    public ExportCommand(Terminal terminal)
        : base("export", "Write a model for liblinear-predict, or as an ONNX graph.")
    {
        _output.Required = true;
        Add(_model);
        this.AddAll([_output, _format, _doublePrecision]);
        SetAction(parsed => Run(parsed, terminal));
    }

    private static void WriteLiblinear(LinearModel model, string output, Terminal terminal)
    {
        Outputs.Write(output, terminal, writer => LiblinearWriter.Write(model, writer));
        if (model.Layout.Label?.Levels is { } classes)
            terminal.Notice($"LIBLINEAR's classes are numbers. From 0 up they stand for {TableNotices.List(classes, MostNames)}.");
        if (model.Layout is { FirstIndex: 0 } or { TableWidth: > 0 })
            terminal.Notice("LIBLINEAR numbers the features from 1, in the order of the model's weights.");
    }

    private static void WriteOnnx(OnnxExport export, string output, Terminal terminal)
    {
        // The file is binary, so it goes around the terminal's writer of text.
        if (!Outputs.IsStandardOutput(output))
            OutputFile.Write(output, export.WriteTo, terminal.Interruption);
        else if (Console.IsOutputRedirected)
            Descriptor.Write(Descriptor.Output, export.WriteTo);
        else
            throw new ArgumentException("An ONNX file is binary, and standard output is a terminal. Give --output a file's name.");

        terminal.Notice($"The graph takes {List(export.Inputs)}.");
        terminal.Notice($"It gives {List(export.Outputs)}.");
    }

    private static string List(IReadOnlyList<OnnxPort> ports)
    {
        static string Describe(OnnxPort port) =>
            $"{NumberText.Quote(port.Name)} ({(port.Width == 1 ? "" : $"{port.Width} × ")}{port.Type.ToString().ToLowerInvariant()})";
        string shown = string.Join(", ", ports.Take(MostNames).Select(Describe));
        return ports.Count > MostNames ? $"{shown} and {ports.Count - MostNames} more" : shown;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var (path, output) = (parsed.GetRequiredValue(_model), parsed.GetValue(_output)!);
        bool isOnnx = parsed.GetValue(_format) == Onnx, doublePrecision = parsed.GetValue(_doublePrecision);
        if (doublePrecision && !isOnnx)
            throw new ArgumentException($"{_doublePrecision.Name} needs {_format.Name} {Onnx}.");

        Outputs.Check("--output", output, path);
        var model = Inputs.Model(path, terminal);
        if (isOnnx)
        {
            WriteOnnx(new OnnxExport(model, doublePrecision), output, terminal);
            return;
        }

        if (output.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase))
            terminal.Notice($"Despite the name {output}, the format is LIBLINEAR's. For ONNX, use {_format.Name} {Onnx}.");

        WriteLiblinear(model, output, terminal);
    }
}
