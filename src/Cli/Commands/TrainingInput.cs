namespace Composable.Cli;

/// <summary>All that train has read and checked before it fits.</summary>
/// <param name="Reader">The reader, which a streamed file needs until the fit ends. Ranks have none.</param>
/// <param name="Data">The rows to fit, without the weights of their classes.</param>
/// <param name="HeldOut">The rows to score the model on, if any.</param>
/// <param name="Problem">The objective.</param>
/// <param name="ReadSeconds">The time spent on parsing.</param>
internal sealed record TrainingInput(
    RowReader? Reader, DataSource<double> Data, Dataset<double>? HeldOut, LinearProblem<double> Problem, double ReadSeconds) : IDisposable
{
    public bool HasClassWeights => Problem.Data != Data;

    public void Dispose() => Reader?.Dispose();
}
