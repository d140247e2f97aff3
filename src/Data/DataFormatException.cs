namespace Composable;

/// <summary>A file's content is not what its format allows.</summary>
public sealed class DataFormatException : FormatException
{
    internal DataFormatException(string path, long? line, string reason, Exception? cause = null)
        : base(line is null ? $"{path}: {reason}" : $"{path}, line {line}: {reason}", cause) => (Path, Line, Reason) = (path, line, reason);

    /// <summary>The file, as it was named to the reader.</summary>
    public string Path { get; }

    /// <summary>The line, counted from 1, if the fault is on one.</summary>
    public long? Line { get; }

    /// <summary>The fault, without its place.</summary>
    public string Reason { get; }

    /// <summary>The flags that would mend the fault: one list of words for each reading, the likelier first.</summary>
    internal string[][] Remedies { get; init; } = [];
}
