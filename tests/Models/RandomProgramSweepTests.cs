using Composable.Tests.Language;

namespace Composable.Tests.Models;

/// <summary>Hundreds of seeded programs with types and helpers. CI runs them once, and not again at each vector width.</summary>
public class RandomProgramSweepTests
{
    /// <summary>Enough for nearly every pair of constructs to meet several times.</summary>
    private const int ExhaustiveCount = 300;

    /// <summary>Programs share a compilation to save time, but no more than these, to bound its memory.</summary>
    private const int BatchSize = 20;

    private static readonly Lazy<Dictionary<string, CompiledCase>>[] Batches =
    [
        .. Enumerable.Range(0, Count).Chunk(BatchSize)
            .Select(seeds => new Lazy<Dictionary<string, CompiledCase>>(() => CaseCompiler.Compile(seeds.Select(CaseOf)))),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Count)];

    /// <summary>Outside CI, each construct leads one program.</summary>
    private static int Count => Environment.GetEnvironmentVariable("COMPOSABLE_EXHAUSTIVE") == "1" ? ExhaustiveCount : RandomProgramConstruct.All.Length;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_program_matches_its_csharp_and_the_finite_differences(int seed)
    {
        var program = CaseOf(seed);
        if (Record.Exception(Batches[seed / BatchSize].Value[program.Name].AssertFaithful) is { } failure)
            throw new Xunit.Sdk.XunitException(program.Text, failure);
    }

    /// <summary>Every other program is a residual, and so has its Jacobian checked too.</summary>
    private static Case CaseOf(int seed) => RandomProgram.Mixed(seed).AsCase(seed % 2 == 0 ? Form.Residual : Form.Term);
}
