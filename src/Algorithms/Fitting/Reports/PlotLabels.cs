namespace Composable;

/// <summary>The words on a summary's page. They are shown as plain text.</summary>
/// <param name="Title">The heading.</param>
/// <param name="X">What the horizontal axis shows.</param>
/// <param name="Y">What the vertical axis shows.</param>
public sealed record PlotLabels(string Title = "Fit", string X = "x", string Y = "y");
