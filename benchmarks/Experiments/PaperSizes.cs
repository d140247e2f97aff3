namespace Composable.Benchmarks.Experiments;

/// <summary>The sizes that the papers use. Experiments set each one, since the components' own defaults are chosen for speed.</summary>
internal static class PaperSizes
{
    /// <summary>The steps between two pairs of averaged iterates.</summary>
    public const int Period = 10;

    /// <summary>√n rows.</summary>
    public static int Batch(this LinearProblem<double> problem) => (int)Math.Sqrt(problem.Rows);

    /// <summary>The steps that visit n rows.</summary>
    public static int Epoch(this LinearProblem<double> problem) => problem.Rows / problem.Batch();

    /// <summary>As many rows as the gradients of a period see.</summary>
    public static int HessianBatch(this LinearProblem<double> problem) => Period * problem.Batch();

    /// <summary>∛d columns, and at most 10.</summary>
    public static int Columns(this LinearProblem<double> problem) => Math.Min(10, (int)Math.Round(Math.Cbrt(problem.Dimension)));
}
