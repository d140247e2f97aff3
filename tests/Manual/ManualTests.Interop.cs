using System.Text.RegularExpressions;

namespace Composable.Tests.Manual;

public partial class ManualTests
{
    private const string InteropPage = "docs/ml-net.md";

    /// <summary>Stands in for the console, which the tests share.</summary>
    private const string OwnConsole = """

        public static class Console
        {
            public static List<string> Lines { get; } = [];
            public static void WriteLine(string line) => Lines.Add(line);
        }
        """;

    public static TheoryData<int> InteropPrograms => [.. Enumerable.Range(0, Blocks(InteropPage).Length)];

    [Theory]
    [MemberData(nameof(InteropPrograms))]
    public void Each_program_with_onnx_prints_what_its_page_says(int index)
    {
        using var folder = new TempFolder();
        string source = Regex.Replace(Blocks(InteropPage)[index], @"""\w+\.onnx""", _ => $"@\"{folder.PathOf("model.onnx")}\"");
        var program = System.Reflection.Assembly.Load(Compile(source + OwnConsole).Emit());
        program.EntryPoint!.Invoke(null, [Array.Empty<string>()]);

        var printed = (List<string>)program.GetType("Console")!.GetProperty("Lines")!.GetValue(null)!;
        var shown = Regex.Matches(File.ReadAllText(Repository.PathOf(InteropPage)), "```text\n(.*?)\n```", RegexOptions.Singleline);
        Assert.Equal(shown[index].Groups[1].Value, string.Join('\n', printed));
    }
}
