using Composable.Generators.Passes;
using Composable.Generators.Primitives;
using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Derivatives;

/// <summary>Finds the slopes that a routine uses as values, such as that of a function at its root. Each is found forwards.</summary>
internal static class InnerSlopes
{
    public static Block Apply(Block body, Graph graph)
    {
        for (int done = 0; body.All().OfType<Store>().FirstOrDefault(static store => store.Value.IsCallOf(Table.SlopeOf)) is { } wanted; done++)
        {
            var (value, probe) = (wanted.Value.A, wanted.Value.B);
            var activity = new Activity(WithoutPoint(body), [probe], [value]);
            var tangent = new Tangent(activity, [(probe, graph.Constant(1))]) { Suffix = Invariant($"Inner{done}") };
            body = tangent.Apply(body).Map(term => term == wanted.Value ? tangent.Of(value).Call(Table.Frozen) : term);
        }

        return body;
    }

    /// <summary>The variables stand still while the probe moves.</summary>
    private static Block WithoutPoint(Block block) =>
    [
        .. block.Where(static statement => statement.Touched?.Storage != Storage.Point)
            .Select(static statement => statement.MapBlocks(WithoutPoint)),
    ];
}
