// Kernel ridge regression with a matrix that is never stored. Give the number of rows: at 100000 the matrix would take 80 GB.
using System.Numerics.Tensors;
using Composable;
using Composable.Authoring;
using Composable.Presets;

const int Features = 6;
const double Noise = 0.3, Ridge = 0.1;
int count = args is [var text] ? int.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : 4000;

var random = new Random(1);
double[][] points = Draw(count), unseen = Draw(500);
double[] labels = [.. points.Select(point => Truth(point) + (Noise * Math.Sqrt(12) * (random.NextDouble() - 0.5)))];

// The weights solve (K + Ridge·I)·w = y.
var matrix = FunctionMatrix.FromBlocks<double>(count, count, (rows, columns, block) =>
{
    Gaussian(points, rows, columns, block);
    for (int i = 0; i < rows.Length; i++)
    {
        if (columns.IndexOf(rows[i]) is >= 0 and var j)
            block[(i * columns.Length) + j] += Ridge;
    }
});
var result = SystemSolver.Solve(matrix, labels, new() { Tolerance = 1e-4, Observer = ShowProgress });
Console.WriteLine($"\n{result.Status} with {System.Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64 / 1e9:F2} GB");

double[] predictions = new double[unseen.Length];
FunctionMatrix.FromBlocks<double>(unseen.Length, count, (rows, columns, block) => Gaussian(unseen, rows, columns, block))
    .Multiply(result.Solution, predictions);
double error = Math.Sqrt(unseen.Zip(predictions, (point, predicted) => Math.Pow(Truth(point) - predicted, 2)).Average());
Console.WriteLine($"New points are predicted to {error:F3}, from labels with a noise of {Noise}");
return result.Converged && error < Noise ? 0 : 1;

double[][] Draw(int rows) =>
    [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, Features).Select(_ => 2 * random.NextDouble()).ToArray())];

static double Truth(double[] x) => Math.Sin(x[0] * x[1]) + Math.Cos(2 * x[2]) + (x[3] * x[4] / 2);

static bool ShowProgress(SolverProgress progress)
{
    Console.Write($"\rpass {progress.Passes,3:F0}   residual {progress.Value:0.0e+00}   {progress.Elapsed.TotalSeconds:F1} s");
    return true;
}

// exp(−‖x − y‖²/2) for some of these x and some training points y. The exponents are one matrix product, of the rows (x, −‖x‖²/2, 1)
// with the columns (y, 1, −‖y‖²/2).
void Gaussian(double[][] xs, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<double> block)
{
    const int Inner = Features + 2;
    double[] left = new double[rows.Length * Inner], right = new double[Inner * columns.Length];
    for (int i = 0; i < rows.Length; i++)
    {
        double[] x = xs[rows[i]];
        x.CopyTo(left, i * Inner);
        left[(i * Inner) + Features] = -TensorPrimitives.SumOfSquares<double>(x) / 2;
        left[(i * Inner) + Features + 1] = 1;
    }

    for (int j = 0; j < columns.Length; j++)
    {
        double[] y = points[columns[j]];
        for (int k = 0; k < Features; k++)
            right[(k * columns.Length) + j] = y[k];

        right[(Features * columns.Length) + j] = 1;
        right[((Features + 1) * columns.Length) + j] = -TensorPrimitives.SumOfSquares<double>(y) / 2;
    }

    block.Clear();
    Matrices.AddProduct<double>(left, right, block, (rows.Length, Inner, columns.Length));
    TensorPrimitives.Exp<double>(block, block);
}
