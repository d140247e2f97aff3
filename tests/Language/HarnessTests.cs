using Xunit.Sdk;

namespace Composable.Tests.Language;

/// <summary>The checks of the cases can fail, and each failure stays with its own case.</summary>
public class HarnessTests
{
    // No generated code can match a formula that counts its calls, or that asks who calls it.
    private const string Text = """
        //// sound needed
        return x[0] * x[1] * y[row];
        //// invalid
        return x[0] * missing;
        //// refused needed
        return Math.BitIncrement(x[0]);
        //// drifting
        return x[0] * ++calls[0];
        //-- members
        readonly int[] calls = [0];
        //// careless
        return x[0] * y[row + 1];
        //// onlyAsWrittenThrows
        return x[0] * Gain();
        //-- members
        static double Gain() => new System.Diagnostics.StackFrame(1).GetMethod()!.Name == nameof(Term) ? throw new IOException() : 1;
        """;

    private static readonly Lazy<Dictionary<string, CompiledCase>> Compiled = new(() => CaseCompiler.Compile(Case.Parse(Text)));

    [Fact]
    public void A_sound_case_passes_among_faulty_ones() => Compiled.Value["sound"].AssertFaithful();

    [Theory]
    [InlineData("invalid", "CS0103")]
    [InlineData("refused", "CMP013")]
    [InlineData("drifting", "The value of")]
    [InlineData("careless", "Its name must say")]
    [InlineData("onlyAsWrittenThrows", "IOException")]
    public void A_faulty_case_fails_by_name(string name, string reason)
    {
        string message = Assert.ThrowsAny<XunitException>(Compiled.Value[name].AssertFaithful).Message;
        Assert.StartsWith(name, message);
        Assert.Contains(reason, message);
    }
}
