using System.Diagnostics;
using System.Text;

namespace Composable.Tests.Support;

/// <summary>Other programs that tests run, if they are installed.</summary>
internal static class Programs
{
    /// <summary>The command that runs the CLI in a process of its own. COMPOSABLE_COMMAND names another build, a word on each line.</summary>
    public static string[] Cli => Environment.GetEnvironmentVariable("COMPOSABLE_COMMAND")?.Split('\n')
        ?? [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "composable.dll")];

    public static string? Find(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    public static string? SkipWithout(string name) => Find(name) is null ? $"Install {name}." : null;

    public static Process Start(string[] command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true, RedirectStandardInput = true };
        start.StandardInputEncoding = start.StandardOutputEncoding = start.StandardErrorEncoding = new UTF8Encoding();
        foreach (var (name, value) in environment)
            start.Environment[name] = value;

        return Process.Start(start)!;
    }

    public static Shell Run(params string[] command) => Start(command).Finish();

    /// <summary>A program that hangs fails its test.</summary>
    public static Shell Finish(this Process process)
    {
        using (process)
        {
            process.StandardInput.Close();
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end.");
            }

            return new Shell(process.ExitCode, output.Result, errors.Result);
        }
    }

    public static void WaitFor(this Process process, string file) => Assert.True(SpinWait.SpinUntil(() => File.Exists(file) || process.HasExited, TimeSpan.FromMinutes(2)) && !process.HasExited);
}

public sealed class ProgramFactAttribute : FactAttribute
{
    public ProgramFactAttribute(string program) => (Program, Skip) = (program, Programs.SkipWithout(program));

    public string Program { get; }
}

public sealed class ProgramTheoryAttribute : TheoryAttribute
{
    public ProgramTheoryAttribute(string program) => (Program, Skip) = (program, Programs.SkipWithout(program));

    public string Program { get; }
}
