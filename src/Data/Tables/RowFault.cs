namespace Composable;

/// <summary>What is wrong with a row, and the flags that would mend it: one list of words for each reading, the likelier first.</summary>
internal sealed record RowFault(string Reason, params string[][] Remedies);
