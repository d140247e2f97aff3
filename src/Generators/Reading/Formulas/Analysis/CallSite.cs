using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A method that a call may run.</summary>
/// <param name="Method">The method, with its type arguments.</param>
/// <param name="Closure">The delegate that leads to it.</param>
/// <param name="Scope">Its scope, if it has source.</param>
internal sealed record Target(IMethodSymbol Method, Closure? Closure, Scope? Scope)
{
    /// <summary>The types of receiver for which a virtual call comes here.</summary>
    public List<ITypeSymbol> Types { get; } = [];
}

/// <summary>What the analysis found about one call.</summary>
internal sealed class CallSite(string role)
{
    /// <summary>The roles of the two calls that an operation on a property can make.</summary>
    public const string Getter = "get", Setter = "set";

    public string Role => role;

    public List<Target> Targets { get; } = [];

    /// <summary>Whether the variables can be reached from what it takes, sees or gives.</summary>
    public bool Carries { get; set; }

    /// <summary>Whether its source is read in its place. If not, it is plain code.</summary>
    public bool IsRead { get; set; }

    /// <summary>Why its source cannot be read, though it has some.</summary>
    public Refusal? Fault { get; set; }

    /// <summary>The locals around a local function that it uses.</summary>
    public List<Variable> Captured { get; set; } = [];

    /// <summary>Whether the source of a target may change anything that it did not make.</summary>
    public bool RunsEffects => Targets.Exists(static target => target.Scope is { HasEffects: true });

    /// <summary>The same, or nothing is known of what it runs.</summary>
    public bool HasEffects => Targets.Count == 0 || RunsEffects;
}
