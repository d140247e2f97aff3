using System.CommandLine;
using Composable.Presets;

namespace Composable.Cli.Commands;

internal sealed class InvertCommand(Terminal terminal)
    : MatrixCommand("invert", "Invert a symmetric positive definite matrix by sketch-and-project.", "‖AX − I‖/√n", terminal)
{
    protected override (SystemResult<double> Result, DataMatrix<double> Solution) Run(MatrixJob job, ParseResult parsed)
    {
        var result = Faults.Blame(job.Path, () => job.IsPlain
            ? PlainInverter.Invert(job.Matrix, new(job.Options) { SketchSize = job.BlockSize })
            : Inverter.Invert(job.Matrix, new(job.Options) { SketchSize = job.BlockSize }));
        return (result, DataMatrix.Dense<double>(result.Solution, job.Matrix.Rows, job.Matrix.Rows));
    }
}
