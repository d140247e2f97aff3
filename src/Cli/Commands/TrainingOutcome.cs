namespace Composable.Cli;

/// <summary>All that train knows of its model after the fit.</summary>
/// <param name="Input">What it read.</param>
/// <param name="Training">The fit.</param>
/// <param name="Model">The model.</param>
/// <param name="IsAtBound">Whether --lower or --upper holds a weight.</param>
internal sealed record TrainingOutcome(TrainingInput Input, Training Training, LinearModel Model, bool IsAtBound);
