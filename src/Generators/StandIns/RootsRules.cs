using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for <see cref="Roots"/>.</summary>
internal static class RootsRules
{
    /// <summary>
    /// The search has no derivatives. Newton steps from the root, which move it by 0, have those of the implicit function theorem:
    /// one step gives the first, and another the second.
    /// </summary>
    public static double Find(Func<double, double> f, double lower, double upper)
    {
        var search = new RootSearch(Frozen(lower), Frozen(upper));
        while (!search.IsDone)
            search.Take(Frozen(f(search.Point)));

        double root = search.Point;
        if (double.IsNaN(root))
            return root;

        double residual = f(root);
        double probe = Probe(root, residual);

        // In a recursion the probe of an outer search moves f too, as it does the residual.
        double gain = -1 / SlopeOf(f(probe) - residual, probe);
        double stepped = root + Linear(residual, gain);
        double found = stepped + Linear(f(stepped), gain);

        // What f leaves behind then has both derivatives too.
        f(found);
        return found;
    }
}
