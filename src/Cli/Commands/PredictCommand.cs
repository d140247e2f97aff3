using System.CommandLine;

namespace Composable.Cli.Commands;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> _data = new("DATA") { Description = "A file like the one that the model was trained on, with or without labels; - for standard input." };
    private readonly Option<string?> _model = Flags.File("--model", "The model.");
    private readonly Option<string?> _output = Flags.File("--output", "Where to write the predictions, a line a row. [default: standard output]");
    private readonly Option<bool> _probabilities = Flags.Switch("--probabilities", "After each label, write the probability of each class.");
    private readonly ReadFlags _read = new();
    private readonly Option<bool> _json = Flags.Switch("--json", "Print the metrics as one JSON object, and predictions only to --output.");

    public PredictCommand(Terminal terminal)
        : base("predict", "Apply a model to a data file, and score it if the file has labels.")
    {
        _model.Required = true;
        Add(_data);
        this.AddAll([_model, _output, _probabilities, .. _read.All, _json]);
        SetAction(parsed => Run(parsed, terminal));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var (path, modelPath, output) = (parsed.GetRequiredValue(_data), parsed.GetValue(_model)!, parsed.GetValue(_output));
        bool withProbabilities = parsed.GetValue(_probabilities), asJson = parsed.GetValue(_json);
        output ??= asJson ? null : Inputs.Dash;
        Outputs.Check("--output", output, path, modelPath);
        var model = Inputs.Model(modelPath, terminal);
        if (withProbabilities && !model.HasProbabilities)
            throw new ArgumentException($"--probabilities needs a logistic or softmax model, and {modelPath} has the loss {model.Loss}.");

        using var reader = ReadFlags.Open([path], _read.Read(parsed, terminal, threads: null), terminal, model);
        var data = reader.ReadAll<double>();
        if (withProbabilities)
            terminal.Notice($"Each line has the predicted class, then the probabilities of {TableNotices.List(model.Classes.Select(model.Layout.LabelText), 20)}.");

        void Write(TextWriter writer) => PredictionWriter.Write(writer, model, data.Features, withProbabilities, reader.DroppedRows);
        if (output is not null)
            Outputs.Write(output, terminal, Write);

        var metrics = data.Labels.IsEmpty ? new() : Faults.Blame(reader.Name, () => model.Score(data));
        new Report().Add("rows", data.Rows).Add("accuracy", metrics.Accuracy).Add("logLoss", metrics.LogLoss).Add("auc", metrics.Auc).Add("rmse", metrics.Rmse).Add("rSquared", metrics.RSquared)
            .Print(Outputs.ForReport(terminal, asJson, output), asJson);
    }
}
