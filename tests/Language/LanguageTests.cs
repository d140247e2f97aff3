namespace Composable.Tests.Language;

/// <summary>C#, chapter by chapter: the generated code does just what a formula's own C# does, or the formula is refused.</summary>
public class LanguageTests
{
    /// <summary>Outside CI, every so many cases of a chapter stand for it.</summary>
    private const int SampleStride = 6;

    private static readonly Dictionary<string, Case[]> Chapters = Directory.GetFiles(Repository.PathOf("tests/Language/Cases"), "*.txt")
        .ToDictionary(path => Path.GetFileNameWithoutExtension(path), path => Case.Parse(File.ReadAllText(path)));

    private static readonly Dictionary<string, Lazy<Dictionary<string, CompiledCase>>> Compiled =
        Chapters.Keys.ToDictionary(chapter => chapter, chapter => new Lazy<Dictionary<string, CompiledCase>>(() => CaseCompiler.Compile(Chosen(chapter))));

    public static IEnumerable<object[]> Names => Chapters.Keys.SelectMany(chapter => Chosen(chapter).Select(one => (object[])[chapter, one.Name]));

    private static int Stride => Environment.GetEnvironmentVariable("COMPOSABLE_EXHAUSTIVE") == "1" ? 1 : SampleStride;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_case_is_its_csharp_or_is_refused(string chapter, string name) => Compiled[chapter].Value[name].AssertFaithful();

    [Fact]
    public void No_two_cases_share_a_name() => Assert.Distinct(Chapters.Values.SelectMany(cases => cases).Select(one => one.Name));

    private static IEnumerable<Case> Chosen(string chapter) => Chapters[chapter].Where((_, index) => index % Stride == 0);
}
