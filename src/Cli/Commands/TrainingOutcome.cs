namespace Composable.Cli;

/// <summary>All that train knows of its model after the fit.</summary>
/// <param name="Input">What it read.</param>
/// <param name="Training">The fit.</param>
/// <param name="Model">The model.</param>
/// <param name="Bounds">Those of --lower and --upper.</param>
internal sealed record TrainingOutcome(TrainingInput Input, Training Training, LinearModel Model, Bounds? Bounds);
