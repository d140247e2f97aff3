using System.CommandLine;

namespace Composable.Cli.Commands;

internal sealed class ExportCommand : Command
{
    private readonly Argument<string> _model = new("MODEL") { Description = "A model that train has written." };
    private readonly Option<string?> _output = Flags.File("--output", "Where to write it.");

    public ExportCommand(Terminal terminal)
        : base("export", "Write a model in LIBLINEAR's format, for liblinear-predict.")
    {
        _output.Required = true;
        Add(_model);
        Add(_output);
        SetAction(parsed =>
        {
            Outputs.Check("--output", parsed.GetValue(_output), parsed.GetValue(_model));
            var model = Inputs.Model(parsed.GetRequiredValue(_model), terminal);
            Outputs.Write(parsed.GetValue(_output)!, terminal, writer => LiblinearWriter.Write(model, writer));
            if (model.Layout.Label?.Levels is { } classes)
                terminal.Notice($"LIBLINEAR's classes are numbers. From 0 up they stand for {TableNotices.List(classes, 20)}.");
            if (model.Layout is { FirstIndex: 0 } or { TableWidth: > 0 })
                terminal.Notice("LIBLINEAR numbers the features from 1, in the order of the model's weights.");
        });
    }
}
