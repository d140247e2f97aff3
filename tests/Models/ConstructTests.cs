namespace Composable.Tests.Models;

/// <summary>Each kind of C# that a model may hold, against itself and its finite differences. <c>Constructs.txt</c> has a term for each.</summary>
public class ConstructTests
{
    private static readonly Dictionary<string, string> Terms = CompiledModel.Source("Constructs.txt").Split("## ").Skip(1)
        .Select(section => section.Split('\n', 2)).ToDictionary(parts => parts[0].Trim(), parts => parts[1]);

    private static readonly Lazy<Dictionary<string, CompiledModel>> Compiled = new(() =>
        CompiledModel.Compile([CompiledModel.Source("Shapes.cs"), .. Terms.Select(term => CompiledModel.WithTerm(term.Key, term.Value))]));

    public static TheoryData<string> Names => [.. Terms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_construct_matches_its_csharp_and_the_finite_differences(string name) => Compiled.Value[name].AssertMatchesItsCSharp();

    [Fact]
    public void Only_scratch_whose_shape_differs_by_row_keeps_the_rows_out_of_lanes() =>
        Assert.Equal(["DataThenScratch", "JaggedScratch", "Lists", "Queries", "StoredQueries"], Compiled.Value.Where(model => !model.Value.HasLanes).Select(model => model.Key).Order());
}
