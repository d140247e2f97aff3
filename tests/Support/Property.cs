using CsCheck;

namespace Composable.Tests.Support;

internal static class Property
{
    /// <summary>Checks a property on the same cases in every run. CsCheck's own sampling fixes only its first case.</summary>
    public static void Holds<T>(Gen<T> cases, Action<T> check, int count = 25)
    {
        var random = new PCG(1, 2026);
        for (int i = 0; i < count; i++)
        {
            T value = cases.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Xunit.Sdk.XunitException failure)
            {
                throw new Xunit.Sdk.XunitException($"For {value}: {failure.Message}", failure);
            }
        }
    }

    public static void ForSeeds(Action<int> check, int count = 25) => Holds(Gen.Int[0, 1_000_000], check, count);
}
