namespace Composable.Tests.Models;

/// <summary>Models from many fields, each in its own user's style, against their C# and its finite differences.</summary>
public class UserModelTests
{
    private static readonly string[] Files = ["TimeSeries.cs", "Regressions.cs", "Physics.cs", "Special.cs"];

    private static readonly Lazy<Dictionary<string, CompiledModel>> Compiled = new(() => CompiledModel.Compile(Files.Select(CompiledModel.Source)));

    public static TheoryData<string> Names =>
    [
        "HiddenMarkov", "LogMarkov", "Kalman", "Garch", "Seasonal", "Cox", "Ordinal", "ItemResponse", "Counts", "Spline", "Perceptron",
        "GaussianProcess", "Predators", "Orbit", "Dosing",
    ];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_matches_its_csharp_and_the_finite_differences(string name) => Compiled.Value[name].AssertMatchesItsCSharp();
}
