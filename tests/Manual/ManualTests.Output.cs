using System.Globalization;
using System.Text.RegularExpressions;

namespace Composable.Tests.Manual;

public partial class ManualTests
{
    /// <summary>Stands in for the console, which the tests share.</summary>
    private const string OwnConsole = """

        public static class Console
        {
            public static List<string> Lines { get; } = [];
            public static void WriteLine(object line) => Lines.Add($"{line}");
        }
        """;

    public static IEnumerable<object[]> ProgramsWithOutput =>
        Pages().SelectMany(page => ProgramAndOutput().Matches(Read(page)).Select((_, index) => new object[] { page, index }));

    [Theory]
    [MemberData(nameof(ProgramsWithOutput))]
    public void Each_program_prints_what_its_page_says(string page, int index)
    {
        using var folder = new TempFolder();
        var shown = ProgramAndOutput().Matches(Read(page))[index].Groups;
        string source = Regex.Replace(shown["program"].Value, @"""\w+\.onnx""", _ => $"@\"{folder.PathOf("model.onnx")}\"");
        var program = System.Reflection.Assembly.Load(Compile(source + OwnConsole).Emit());
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            program.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }

        string printed = string.Join('\n', (List<string>)program.GetType("Console")!.GetProperty("Lines")!.GetValue(null)!);
        Assert.True(printed == shown["output"].Value, $"It printed:\n{printed}");
    }

    [GeneratedRegex("```csharp\n(?<program>[^`]*)```\\s+It prints:\\s+```text\n(?<output>[^`]*)\n```")]
    private static partial Regex ProgramAndOutput();
}
