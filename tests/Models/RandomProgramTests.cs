namespace Composable.Tests.Models;

/// <summary>A few seeded programs, optimised and at every remainder of rows. CI runs them at every vector width.</summary>
public class RandomProgramTests
{
    private const int Count = 9;

    /// <summary>These seeds are few, since <see cref="RandomProgramSweepTests"/> has the many.</summary>
    private const int FurtherCount = 3;

    private static readonly Lazy<Dictionary<string, CompiledModel>> Compiled = new(() =>
        CompiledModel.Compile(Enumerable.Range(0, Count).Select(RandomProgram.Plain).Select(Source)));

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Count)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_program_matches_its_csharp_and_the_finite_differences(int seed) => Compiled.Value[$"Seed{seed}"].AssertMatchesItsCSharp();

    [Fact]
    public void As_a_residual_a_program_gets_its_jacobian()
    {
        var sources = Enumerable.Range(Count, FurtherCount).Select(seed => Source(RandomProgram.Plain(seed))
            .Replace("[FiniteSum]", "[LeastSquares]", StringComparison.Ordinal)
            .Replace("double Term(", "double Residual(", StringComparison.Ordinal));
        Assert.All(CompiledModel.Compile(sources).Values, model => model.AssertMatchesItsCSharp());
    }

    [Fact]
    public void A_program_with_types_and_helpers_matches_its_csharp() => Assert.All(
        CompiledModel.Compile(Enumerable.Range(0, FurtherCount).Select(RandomProgram.Mixed).Select(Source)).Values,
        model => model.AssertMatchesItsCSharp());

    [Fact]
    public void The_programs_have_both_forms_and_every_kind_of_statement()
    {
        Assert.InRange(Compiled.Value.Values.Count(model => model.HasLanes), Count / 2, Count - 1);
        string text = string.Concat(Enumerable.Range(0, Count).Select(seed => RandomProgram.Plain(seed).Body));
        Assert.All(["for (", "foreach (", "while (", "else", ") break;", ") continue;", ") return ", "x[pick"], part => Assert.Contains(part, text));
    }

    private static string Source(RandomProgram program) =>
        $"namespace Of{program.Name};\n{CompiledModel.WithTerm(program.Name, program.Body)}{program.Types}";
}
