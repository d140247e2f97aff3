using System.Text.Json;
using System.Text.RegularExpressions;
using Composable.Cli;

namespace Composable.Tests.Support;

/// <summary>One run of the CLI in this process, or of some program.</summary>
internal sealed record Shell(int Exit, string Output, string Errors)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public string[] Lines => Output.Split('\n')[..^1];

    /// <summary>The arguments of each command that a refusal offers, as this platform's shell would split them.</summary>
    public string[][] Offers => [.. Regex.Matches(Errors, @"(?m)^Try: composable (.*?)\r?$").Select(line => Split(line.Groups[1].Value))];

    public double Number(string name) => Json.GetProperty(name).GetDouble();

    public static Shell Run(params string[] args) => Run(args, terminal => terminal);

    public static Shell Run(string[] args, Func<Terminal, Terminal> arrange)
    {
        using StringWriter output = new() { NewLine = "\n" }, errors = new() { NewLine = "\n" };
        int exit = App.Run(args, arrange(new Terminal(output, errors, CancellationToken.None)));
        return new Shell(exit, output.ToString(), errors.ToString());
    }

    public Shell Succeeds()
    {
        Assert.True(Exit == 0, $"Exit {Exit}: {Errors}");
        return this;
    }

    public void IsRefused(params string[] fragments)
    {
        Assert.True(Exit == 2, $"Exit {Exit}: {Errors}");
        Assert.Empty(Output);
        Assert.DoesNotContain("   at ", Errors);
        Assert.All(fragments, fragment => Assert.Contains(fragment, Errors));
    }

    private static string[] Split(string command) => OperatingSystem.IsWindows()
        ? [.. Regex.Matches(command, @"(?:""[^""]*""|[^\s""])+").Select(word => Regex.Replace(word.Value, "^\"|\"$|\"(\")", "$1"))]
        : [.. Regex.Matches(command, @"(?:'[^']*'|\\'|[^\s'\\])+").Select(word => Regex.Replace(word.Value, @"'([^']*)'|\\(')", "$1$2"))];
}
