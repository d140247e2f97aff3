using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What the analysis found in one method, for the calls that share it. Most calls have a scope of their own.</summary>
internal sealed class Scope
{
    private readonly Dictionary<ISymbol, Variable> _variables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<IOperation, List<CallSite>> _sites = [];
    private readonly Dictionary<IOperation, bool> _touching = [];

    /// <param name="callee">The method's source.</param>
    /// <param name="called">The method with its type arguments.</param>
    /// <param name="types">The type arguments around it.</param>
    /// <param name="outer">The scope whose locals it sees, if it is a lambda or a local function.</param>
    public Scope(Callee callee, IMethodSymbol called, Substitution types, Scope? outer)
    {
        Callee = callee;
        Called = called;
        Outer = outer;
        Types = types.Within(callee.Method, called);
        Result = new Variable(this, Types.Of(callee.Method.ReturnType));
        This = outer?.This ?? new Variable(this, Types.Of(callee.Method.ContainingType));
    }

    public Callee Callee { get; }

    public IMethodSymbol Called { get; }

    public Substitution Types { get; }

    public Scope? Outer { get; }

    /// <summary>The scope that first called it.</summary>
    public Scope? Caller { get; init; }

    /// <summary>The same, or for a delegate the scope that made it. A method that is met again along these calls itself.</summary>
    public Scope? Parent { get; init; }

    /// <summary>The operation to blame for what its method does without code of its own.</summary>
    public required IOperation Cause { get; init; }

    /// <summary>Whether it runs for a <c>[DerivativeOf]</c> rule, and so needs one order of derivatives less.</summary>
    public bool IsInRule { get; init; }

    public Variable This { get; }

    public Variable Result { get; }

    /// <summary>The calls that share it. With more than one it becomes a subroutine.</summary>
    public HashSet<CallSite> Callers { get; } = [];

    /// <summary>Whether it may change anything that it did not make.</summary>
    public bool HasEffects { get; set; }

    /// <summary>The last round of the analysis that went through it.</summary>
    public int Round { get; set; }

    public Dictionary<IOperation, Shape> Shapes { get; } = [];

    public Dictionary<IOperation, Region> Regions { get; } = [];

    /// <summary>The regions that say no more than which class a plain object has.</summary>
    public Dictionary<IOperation, Region> Classes { get; } = [];

    public Dictionary<IOperation, Closure> Closures { get; } = [];

    /// <summary>The method that a lambda or a local function is part of.</summary>
    public IMethodSymbol Member => Outer?.Member ?? Callee.Method;

    public Shape ShapeOf(IOperation operation) => Shapes.TryGetValue(operation, out var shape) ? shape : Shape.None;

    public ITypeSymbol? TypeOf(IOperation operation) => operation.Type is { } type ? Types.Of(type) : null;

    /// <summary>The scope that declares a local, a parameter or a local function.</summary>
    public Scope Home(ISymbol local) => Outer is null || local.ContainingSymbol.IsSame(Callee.Method) ? this : Outer.Home(local);

    public Variable VariableOf(ISymbol local)
    {
        var home = Home(local);
        if (!home._variables.TryGetValue(local, out var variable))
        {
            variable = new Variable(home, home.Types.Of(Assignments.TypeOf(local)));
            home._variables[local] = variable;
        }

        return variable;
    }

    public IEnumerable<CallSite> Sites(IOperation operation) => _sites.TryGetValue(operation, out var sites) ? sites : [];

    /// <summary>One of the calls that an operation makes. Most make one, and their roles tell the others apart.</summary>
    public CallSite Site(IOperation operation, string role = "")
    {
        if (!_sites.TryGetValue(operation, out var sites))
        {
            sites = [];
            _sites[operation] = sites;
        }

        if (sites.Find(site => site.Role == role) is { } known)
            return known;

        sites.Add(new CallSite(role));
        return sites[^1];
    }

    /// <summary>Whether anything in an operation is live. One that is not can be copied whole. Ask only after the analysis.</summary>
    public bool Touches(IOperation operation)
    {
        if (!_touching.TryGetValue(operation, out bool touches))
        {
            touches = ShapeOf(operation).IsLive
                || (Assignments.IsCaptured(operation) && This.Shape.IsLive)
                || Sites(operation).Any(static site => site.Carries || site.IsRead)
                || operation.ChildOperations.Any(Touches);
            _touching[operation] = touches;
        }

        return touches;
    }

    /// <summary>Whether an operation itself calls source that may change anything that it did not make.</summary>
    public bool CallsEffects(IOperation operation) => Sites(operation).Any(static site => site.RunsEffects);

    public bool IsCalledFrom(Scope other) => this == other || Caller?.IsCalledFrom(other) == true;
}
