namespace Composable.Tests.Models;

/// <summary>The models of <see cref="UserModelTests"/>, compiled with this program, since an emulated compiler is slow.</summary>
public class BuiltModelTests
{
    public static TheoryData<string> Names => UserModelTests.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_matches_its_csharp_and_the_finite_differences(string name)
    {
        var sample = Type.GetType(name, throwOnError: true)!.GetMethod("Sample")!;

        // Whole vectors and a remainder, at any width.
        const int Rows = 11;
        new ModelCheck((IHessianProducts<double>)sample.Invoke(null, [Rows])!, seed: Rows).AssertAll();
    }
}
