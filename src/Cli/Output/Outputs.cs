namespace Composable.Cli;

internal static class Outputs
{
    /// <summary>Refuses an output that cannot be written or would replace an input, before any time is spent.</summary>
    public static void Check(string flag, string? output, params string?[] inputs)
    {
        if (output is null)
            return;
        if (output.Length == 0)
            throw new ArgumentException($"{flag} needs a file name.");
        if (inputs.Any(input => !string.IsNullOrEmpty(input) && AtomicFile.Resolve(input) == AtomicFile.Resolve(output)))
            throw new ArgumentException($"{flag} {output} would replace an input. Choose another name.");

        AtomicFile.CheckWritable(output);
    }
}
