using System.CommandLine;

namespace Composable.Cli.Commands;

internal sealed class ShowCommand : Command
{
    private readonly Argument<string> _model = new("MODEL") { Description = "A model that train has written." };
    private readonly Option<int?> _top = Flags.Count("--top", "List only this many weights, the largest in size. [default: all]");
    private readonly Option<bool> _json = Flags.Json();

    public ShowCommand(Terminal terminal)
        : base("show", "Print a model's weights by column name and level.")
    {
        Add(_model);
        this.AddAll([_top, _json]);
        SetAction(parsed =>
        {
            var model = Inputs.Model(parsed.GetRequiredValue(_model), terminal);
            var report = new Report().Add("loss", model.Loss).Add("features", model.Features);
            if (model.Layout is { TableWidth: > 0, Label: { } label })
                report.Add("label", model.Layout.HasHeader ? label.Name : $"column {label.Name}");

            report.Add("classes", model.Classes.Select(model.Layout.LabelText).ToArray());
            ModelReport.AddWeights(report, model, parsed.GetValue(_top) ?? int.MaxValue, "Without --top, all are listed.");
            report.Print(terminal.Results, parsed.GetValue(_json));
        });
    }
}
