namespace Composable;

/// <summary>The words on a summary's page. They are shown as plain text.</summary>
public sealed record PlotLabels
{
    /// <summary>The heading.</summary>
    public string Title { get; init; } = "Fit";

    /// <summary>What the horizontal axis shows.</summary>
    public string X { get; init; } = "x";

    /// <summary>What the vertical axis shows.</summary>
    public string Y { get; init; } = "y";
}
