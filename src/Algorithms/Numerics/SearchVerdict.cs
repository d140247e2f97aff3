namespace Composable.Authoring;

/// <summary>What a <see cref="WolfeSearch"/> wants next.</summary>
public enum SearchVerdict
{
    /// <summary>Evaluate the next trial step.</summary>
    Continue,

    /// <summary>Take the step that was just evaluated.</summary>
    Accept,

    /// <summary>No step lowers the objective.</summary>
    Fail,
}
