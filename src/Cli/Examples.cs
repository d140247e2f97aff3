namespace Composable.Cli;

/// <summary>The end of each help page.</summary>
internal static class Examples
{
    private static readonly string[] Lines =
    [
        "train data.csv --label outcome --ignore id --model model.json",
        "train sales.csv --loss poisson --missing fill --cv 5 --model model.json",
        "train trial.csv --label cured --l2 0 --summary --holdout 0.2",
        "train words.svm.gz --l1 1e-4 --l2 0 --class-weight balanced --json",
        "train huge.svm --stream --model model.json",
        "predict new.csv --model model.json --output predictions.csv --probabilities",
        "predict new.csv --model model.json --keep id --output-header",
        "show model.json --top 10",
        "compare data.csv --label outcome --solvers auto,lbfgs,saga --report report.html",
        "export model.json --format onnx --output model.onnx",
        "export model.json --output liblinear.model",
        "solve A.mtx B.mtx --output X.mtx --tol 1e-10",
        "invert A.mtx --output X.mtx --method plain",
        "solvers",
    ];

    public static string For(string? command)
    {
        var chosen = command is null ? Lines.DistinctBy(static line => line.Split(' ')[0]) : Lines.Where(line => line.Split(' ')[0] == command);
        return "Examples:\n" + string.Concat(chosen.Select(static line => $"  composable {line}\n"));
    }
}
