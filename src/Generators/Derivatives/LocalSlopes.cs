using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>The first and second derivatives of one term by some of its parts, which are taken as independent.</summary>
/// <remarks>
/// It works on a copy with new leaves for those parts. Otherwise the slope of sin x would be taken for the part cos x, and the
/// second derivatives would not be symmetric.
/// </remarks>
internal sealed class LocalSlopes
{
    private readonly Renaming _back = new();
    private readonly Term[] _variables;
    private readonly Term[] _slopes;

    public LocalSlopes(Term term, Term[] parts)
    {
        var apart = new Renaming();
        _variables = [.. parts.Select(apart.Fresh)];
        for (int index = 0; index < parts.Length; index++)
            _back.Bind(_variables[index], parts[index]);

        var copy = apart.Of(term);
        var activity = Varying([copy]);
        var adjoints = new Adjoints(activity, new ChainRule(activity, static rate => rate, isCareful: false, sharesDivisions: true), static _ => 0);
        adjoints.Add(copy, term.Of(1));
        _slopes = [.. _variables.Select(variable => adjoints.Take(variable) ?? term.Of(0))];
    }

    public Term First(int part) => _back.Of(_slopes[part]);

    /// <summary>The lower triangle of the second derivatives, without those that are always 0.</summary>
    public List<(int A, int B, Term Slope)> Seconds()
    {
        var activity = Varying(_slopes);
        List<(int, int, Term)> seconds = [];
        for (int b = 0; b < _variables.Length; b++)
        {
            var along = new Tangent(activity, _variables.Select((variable, index) => (variable, variable.Of(index == b ? 1 : 0))));
            for (int a = b; a < _variables.Length; a++)
            {
                if (along.Of(_slopes[a]) is { Number: not 0 } second)
                    seconds.Add((a, b, _back.Of(second)));
            }
        }

        return seconds;
    }

    private Activity Varying(Term[] terms) => new([new Handover("", terms)], _variables);
}
