using System.CommandLine;

namespace Composable.Cli.Commands;

/// <summary>What <c>solve</c> and <c>invert</c> share: their flags, and how they report.</summary>
internal abstract class MatrixCommand : Command
{
    private readonly Argument<string> _matrix = new("A.mtx") { Description = "The matrix, as a Matrix Market file." };
    private readonly Option<string?> _output = Flags.File("--output", "Where to write the result, as a Matrix Market file.");
    private readonly Option<string> _method = Flags.Choice("--method", "The method", ["accelerated", "plain"]);
    private readonly Option<int?> _blockSize =
        Flags.Count("--block-size", "The rows that each step takes. [default: chosen from the size]");
    private readonly Option<bool> _json = Flags.Json();

    protected MatrixCommand(string name, string description, string residual, Terminal terminal)
        : base(name, description)
    {
        var run = new RunFlags($"Stop when {residual} is at most this. [default: 1e-8]");
        _output.Required = true;
        Add(_matrix);
        this.AddAll([_output, _method, _blockSize, .. run.All, _json]);
        SetAction(parsed =>
        {
            string output = parsed.GetValue(_output)!, path = parsed.GetRequiredValue(_matrix);
            Outputs.Check("--output", output, [.. Arguments.OfType<Argument<string>>().Select(parsed.GetValue)]);
            var matrix = Inputs.Matrix(path, terminal);
            bool isPlain = parsed.GetValue(_method) == "plain";
            var job = new MatrixJob(Inputs.Name(path), matrix, isPlain, parsed.GetValue(_blockSize) ?? 0, run.Read(parsed, terminal));
            var (result, solution) = Run(job, parsed);
            Outputs.Write(output, terminal, writer => MatrixMarket.Write(solution, writer));
            if (!result.Converged)
                terminal.Notice(result.Message);

            new Report().Add("status", result.Status).Add("residual", result.Residual).Add("iterations", result.Iterations)
                .Add("passes", result.Passes).Add("restarts", result.Restarts).Add("solveSeconds", result.Elapsed.TotalSeconds)
                .Print(Outputs.ForReport(terminal, parsed.GetValue(_json), output), parsed.GetValue(_json));
            return ExitCode.Of(result.Status);
        });
    }

    protected abstract (SystemResult<double> Result, DataMatrix<double> Solution) Run(MatrixJob job, ParseResult parsed);

    protected sealed record MatrixJob(string Path, DataMatrix<double> Matrix, bool IsPlain, int BlockSize, SolverOptions Options);
}
