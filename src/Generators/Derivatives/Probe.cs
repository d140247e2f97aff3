using Composable.Generators.Passes;
using Composable.Generators.Primitives;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>The fixed direction along which ties are settled. Its entries are positive, with no simple relation among them.</summary>
internal static class Probe
{
    /// <summary>Lehmer's generator gives the entries for scalar arguments, the same on any machine.</summary>
    private const long Multiplier = 950706376, Modulus = int.MaxValue;

    /// <summary>Differentiates all that varies along the direction, times a sign.</summary>
    /// <param name="body">The statements. What they load from the point moves.</param>
    /// <param name="variables">The inputs that move.</param>
    /// <param name="sign">1 or −1.</param>
    /// <param name="isCareful">As for <see cref="ChainRule"/>.</param>
    public static Tangent Along(Block body, Term[] variables, Term sign, bool isCareful)
    {
        List<(Term, Term)> seeds = [];
        long state = 1;
        foreach (var variable in variables)
        {
            seeds.Add((variable, (1 + ((state - 1.0) / Modulus)) * sign));
            state = state * Multiplier % Modulus;
        }

        foreach (var load in body.All().OfType<Load>().Where(static load => load.Cell.Storage == Storage.Point))
            seeds.Add((load.Leaf, load.Index!.Value.Call(Table.Direction) * sign));

        return new Tangent(new Activity(body, variables), seeds, isCareful) { Suffix = "Trend" };
    }
}
