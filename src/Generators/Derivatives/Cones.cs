using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// Decides how much one vertex of a trace stands for. A term's <i>cone</i> is all that varies between it and its sources, which are
/// loads or other vertices. Large cones are fast, since their derivatives are compiled code, but stores that share one repeat it.
/// </summary>
/// <param name="activity">What varies.</param>
/// <param name="hasCurvature">Whether a cone is differentiated once more for each of its sources.</param>
internal sealed class Cones(Activity activity, bool hasCurvature)
{
    /// <summary>The most operations of a cone's derivatives, give or take a factor. Two poses in space and their rotations fit.</summary>
    private const int MostOperations = 600;

    /// <summary>A pair's link has room for more, but all of a vertex's slopes are alive at once.</summary>
    private const int MostSources = 24;

    private readonly Dictionary<Term, Cone> _cones = [];

    /// <summary>The values by which an active term is differentiated, each once.</summary>
    public Term[] SourcesOf(Term term) => [.. ConeOf(term).Sources.OrderBy(static source => source.Place)];

    private static Cone Source(Term term) => new([term], []);

    private static Cone Joined(Term term, Cone[] parts) =>
        new([.. parts.SelectMany(static part => part.Sources)], [term, .. parts.SelectMany(static part => part.Inner)]);

    private Cone ConeOf(Term term)
    {
        if (!_cones.TryGetValue(term, out var cone))
        {
            cone = term.IsLeaf ? Source(term) : Fitted(term);
            _cones[term] = cone;
        }

        return cone;
    }

    /// <summary>Operands become sources, the largest first, until the cone is small enough.</summary>
    private Cone Fitted(Term term)
    {
        Term[] operands = [.. Activity.RealOperands(term).Where(activity.IsActive).OrderByDescending(operand => ConeOf(operand).Inner.Count)];
        Cone[] parts = [.. operands.Select(ConeOf)];
        var cone = Joined(term, parts);
        for (int index = 0; index < parts.Length && IsTooLarge(cone); index++)
        {
            parts[index] = Source(operands[index]);
            cone = Joined(term, parts);
        }

        return cone;
    }

    private bool IsTooLarge(Cone cone) =>
        cone.Sources.Count > MostSources || cone.Inner.Count * (hasCurvature ? cone.Sources.Count : 1) > MostOperations;

    private sealed record Cone(HashSet<Term> Sources, HashSet<Term> Inner);
}
