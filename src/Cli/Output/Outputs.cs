using System.Text;

namespace Composable.Cli;

/// <summary>The files that flags name for results. A dash stands for standard output.</summary>
internal static class Outputs
{
    /// <summary>Refuses an output that cannot be written or would replace an input, before any time is spent.</summary>
    public static void Check(string flag, string? output, params string?[] inputs)
    {
        if (output is null)
            return;
        if (output.Length == 0)
            throw new ArgumentException($"{flag} needs a file name.");
        if (output != Inputs.Dash)
            OutputFile.CheckWritable(output);
        if (DescriptorOf(output) is { } descriptor && !Descriptor.IsInherited(descriptor))
            throw new IOException($"Cannot write {output}. Descriptor {descriptor} is not open.");
        if (inputs.FirstOrDefault(input => !string.IsNullOrEmpty(input) && AreOneFile(input, output)) is { } lost)
            throw new ArgumentException($"{flag} {output} would replace an input, {Inputs.Name(lost)}. Choose another name.");
    }

    public static bool IsStandardOutput(string? output) => output is not null && DescriptorOf(output) == Descriptor.Output;

    /// <summary>
    /// Where a command's report goes: out of the way of an output that takes standard output, unless JSON was asked
    /// for.
    /// </summary>
    public static TextWriter ForReport(Terminal terminal, bool asJson, params string?[] outputs) =>
        !asJson && outputs.Any(IsStandardOutput) ? terminal.Notices : terminal.Results;

    public static void Write(string output, Terminal terminal, Action<TextWriter> write)
    {
        if (IsStandardOutput(output))
        {
            write(terminal.Results);
            terminal.Results.Flush();
            return;
        }

        // After one Ctrl-C the best result so far is still to be written.
        OutputFile.WriteText(output, write, terminal.Interruption.IsCancellationRequested ? default : terminal.Interruption);
    }

    public static void Save(LinearModel model, string output, Terminal terminal)
    {
        using var json = new MemoryStream();
        ModelWriter.Write(model, json);
        json.Position = 0;
        Write(output, terminal, writer =>
        {
            using var reader = new StreamReader(json, Encoding.UTF8);
            Span<char> some = stackalloc char[4096];
            while (reader.Read(some) is > 0 and var count)
                writer.Write(some[..count]);
        });
    }

    private static int? DescriptorOf(string output) =>
        output == Inputs.Dash ? Descriptor.Output : OutputFile.DescriptorOf(output);

    /// <summary>A terminal or /dev/null can be both, since it keeps nothing.</summary>
    private static bool AreOneFile(string input, string output)
    {
        var read = input == Inputs.Dash ? FileStatus.Of(Descriptor.Input) : FileStatus.Of(input);
        var written = DescriptorOf(output) is { } descriptor ? FileStatus.Of(descriptor) : FileStatus.Of(Links.Resolve(output));
        return read is { IsStream: false } && read == written;
    }
}
