namespace Composable;

/// <summary>A model whose variables have names, which summaries and messages then use.</summary>
public interface IParameterNames
{
    /// <summary>The name of each variable.</summary>
    IReadOnlyList<string> ParameterNames { get; }
}
