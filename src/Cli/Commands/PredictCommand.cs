using System.CommandLine;

namespace Composable.Cli.Commands;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> _data =
        new("DATA") { Description = "A file like the one that the model was trained on, with or without labels; - for standard input." };
    private readonly Option<string?> _model = Flags.File("--model", "The model.");
    private readonly Option<string?> _output =
        Flags.File("--output", "Where to write the predictions, a line a row. [default: standard output]");
    private readonly Option<bool> _probabilities =
        Flags.Switch("--probabilities", "After each label, write the probability of each class.");
    private readonly Option<bool> _outputHeader = Flags.Switch("--output-header", "Start with a line that names the columns.");
    private readonly Option<string[]> _keep = Flags.Columns("--keep", "Columns of DATA to write before each prediction, such as an ID.");
    private readonly Option<bool> _keepRaw =
        Flags.Switch("--keep-raw", "Put no apostrophe before kept cells such as =A1, which a spreadsheet would run.");
    private readonly ReadFlags _read = new();
    private readonly Option<bool> _json = Flags.Switch("--json", "Print the metrics as one JSON object, and predictions only to --output.");

    public PredictCommand(Terminal terminal)
        : base("predict", "Apply a model to a data file, and score it if the file has labels.")
    {
        _model.Required = true;
        Add(_data);
        this.AddAll([_model, _output, _probabilities, _outputHeader, _keep, _keepRaw, .. _read.All, _json]);
        SetAction(parsed => Run(parsed, terminal));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var (path, modelPath, output) = (parsed.GetRequiredValue(_data), parsed.GetValue(_model)!, parsed.GetValue(_output));
        bool withProbabilities = parsed.GetValue(_probabilities), asJson = parsed.GetValue(_json);
        output ??= asJson ? null : Inputs.Dash;
        if (parsed.GetValue(_keepRaw) && parsed.GetValue(_keep) is not [_, ..])
            throw new ArgumentException("--keep-raw needs --keep.");

        // A write to a full pipe may wait for ever.
        using var impatience = terminal.Interruption.Register(terminal.EndSoon);
        Outputs.Check("--output", output, path, modelPath);
        var model = Inputs.Model(modelPath, terminal);
        if (withProbabilities && !model.HasProbabilities)
            throw new ArgumentException($"--probabilities needs a logistic or softmax model, and {modelPath} has the loss {model.Loss}.");

        using var texts = new InputTexts(terminal);
        using var input = Mending.Run(parsed, terminal, (flags, own) => Read(flags, own, texts, model));
        var writer = new PredictionWriter(model, withProbabilities)
        {
            HasHeader = parsed.GetValue(_outputHeader),
            KeepsRaw = parsed.GetValue(_keepRaw),
            Interruption = terminal.Interruption,
            Kept = parsed.GetValue(_keep) is [_, ..] columns ? input.Reader.Cells(_keep.Name, columns) : ([], []),
        };
        if (withProbabilities && !writer.HasHeader)
        {
            string classes = TableNotices.List(model.Classes.Select(model.Layout.LabelText), 20);
            terminal.Notice($"Each line has the predicted class, then the probabilities of {classes}.");
        }

        var quality = Faults.Blame(input.Reader.Name, () => ModelReport.Quality(model, input.Rows));
        terminal.Interruption.ThrowIfCancellationRequested();
        if (output is not null)
            Outputs.Write(output, terminal, text => writer.Write(text, input.Rows.Features, input.Reader.DroppedRows));

        quality.Print(Outputs.ForReport(terminal, asJson, output), asJson);
    }

    private Input Read(ParseResult parsed, Terminal terminal, InputTexts texts, LinearModel model)
    {
        var reader = texts.Survey([parsed.GetRequiredValue(_data)], _read.Read(parsed, terminal, threads: null), model);
        return new(reader, reader.ReadAll<double>());
    }

    private sealed record Input(RowReader Reader, Dataset<double> Rows) : IDisposable
    {
        public void Dispose() => Reader.Dispose();
    }
}
