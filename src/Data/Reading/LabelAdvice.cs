namespace Composable;

/// <summary>How to choose another column of labels than the one that was assumed.</summary>
/// <param name="Text">The advice, in sentences.</param>
/// <param name="Candidate">A column with two values, if there is one.</param>
internal sealed record LabelAdvice(string Text, string? Candidate)
{
    public override string ToString() => Text;
}
