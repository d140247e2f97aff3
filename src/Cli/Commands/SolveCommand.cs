using System.CommandLine;
using Composable.Presets;

namespace Composable.Cli.Commands;

internal sealed class SolveCommand : MatrixCommand
{
    private readonly Argument<string> _sides = new("B.mtx") { Description = "The right-hand sides, one a column." };
    private readonly Terminal _terminal;

    public SolveCommand(Terminal terminal)
        : base("solve", "Solve A·X = B by sketch-and-project.", "‖AX − B‖/‖B‖", terminal)
    {
        _terminal = terminal;
        Add(_sides);
    }

    protected override (SystemResult<double> Result, DataMatrix<double> Solution) Run(MatrixJob job, ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_sides);
        var sides = Inputs.Matrix(path, _terminal);
        if (sides.Rows != job.Matrix.Rows || sides.Columns == 0)
        {
            throw new ArgumentException(
                $"{job.Path} has {job.Matrix.Rows} rows, but {Inputs.Name(path)} is {sides.Rows} × {sides.Columns}. "
                + "It needs as many rows, and a column for each right-hand side.");
        }

        double[] b = Transpose(sides);
        var result = Faults.Blame(job.Path, () => job.IsPlain
            ? PlainSystemSolver.Solve<double>(job.Matrix, b, new(job.Options) { SketchSize = job.BlockSize })
            : SystemSolver.Solve<double>(job.Matrix, b, new(job.Options) { SketchSize = job.BlockSize }));
        double[] solution = Transpose(DataMatrix.Dense<double>(result.Solution, sides.Columns, job.Matrix.Columns));
        return (result, DataMatrix.Dense<double>(solution, job.Matrix.Columns, sides.Columns));
    }

    /// <summary>The entries, a column after another.</summary>
    private static double[] Transpose(DataMatrix<double> matrix)
    {
        double[] entries = PinnedArray.Allocate<double>((long)matrix.Rows * matrix.Columns), row = new double[matrix.Columns];
        for (int i = 0; i < matrix.Rows; i++)
        {
            matrix.CopyRow(i, row);
            for (int j = 0; j < row.Length; j++)
                entries[(j * matrix.Rows) + i] = row[j];
        }

        return entries;
    }
}
