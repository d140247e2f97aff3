using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// Targets: finds the methods that a call may run, and gives each a scope.
internal sealed partial class Analysis
{
    /// <summary>A method may be passed a delegate that calls it again, as nested integrals do. Beyond this it counts as recursion.</summary>
    private const int MostReentries = 4;

    /// <summary>Only a generic method that calls itself with ever larger types comes this deep.</summary>
    private const int DeepestCall = 2000;

    /// <summary>Beyond this many scopes all further calls share theirs, which bounds the work.</summary>
    private const int MostScopes = 20_000;

    private readonly Dictionary<(Callee, Scope?), List<Scope>> _shared = [];
    private int _scopes;

    /// <summary>The methods that a call may run, and whether those are all.</summary>
    private (List<Target> Targets, bool IsComplete) Targets(Invocation call, CallSite site)
    {
        var method = call.Method;
        if (call.Receiver is { IsValueType: true } or { IsSealed: true } && (call.IsVirtual || method.IsStatic) && method.IsOverridable())
            method = Dispatch.Implementation(call.Receiver, method);
        else if (method.IsOverridable() && (call.IsVirtual || method.IsStatic))
            return method.IsStatic ? ([], false) : VirtualTargets(call, site);

        var outer = method.MethodKind == MethodKind.LocalFunction ? Scope.Home(method) : null;
        return ([TargetOf(call.Site, site, method, outer, isInRule: call.IsInRule)], true);
    }

    private (List<Target> Targets, bool IsComplete) VirtualTargets(Invocation call, CallSite site)
    {
        var (receiver, declared) = (call.Operands[0].Read(), call.Receiver ?? call.Method.ContainingType);
        var types = (receiver.Region?.Types ?? []).FindAll(type => _project.Compilation.HasImplicitConversion(type, declared));
        bool isComplete = receiver.Region is null or { Kind: RegionKind.Object };
        if (receiver.Has(Traits.Plain) || types.Count == 0)
        {
            var heirs = declared.IsInSource() ? _project.Dispatch.Heirs(declared) : [];
            if (receiver.Has(Traits.Plain))
            {
                isComplete &= _project.Dispatch.IsClosed(declared) && !heirs.Exists(static heir => heir.IsGenericType);
                types.AddRange(heirs.Where(static heir => !heir.IsGenericType));
            }
            else
            {
                isComplete &= declared.IsInSource();
            }
        }

        foreach (var type in types)
        {
            var target = TargetOf(call.Site, site, Dispatch.Implementation(type, call.Method), null);
            if (!target.Types.Exists(type.IsSame))
                target.Types.Add(type);
        }

        return ([.. site.Targets], isComplete);
    }

    private Target TargetOf(IOperation operation, CallSite site, IMethodSymbol method, Scope? outer, Closure? closure = null, bool isInRule = false)
    {
        if (site.Targets.Find(target => target.Method.IsSame(method) && ReferenceEquals(target.Closure, closure)) is { } known)
            return known;

        var callee = closure is null ? _project.Sources.Of(method) : closure.Callee;

        // A stand-in that calls the method that it stands in for wants the library's own.
        bool hasSource = callee is not null && (method.IsInSource() || callee != Scope.Callee);
        var scope = hasSource ? ScopeFor(operation, callee!, method, outer, closure is null ? Scope : outer, isInRule || Scope.IsInRule) : null;
        scope?.Callers.Add(site);
        site.Targets.Add(new Target(method, closure, scope));
        _heap.HasGrown = true;
        return site.Targets[^1];
    }

    /// <summary>A scope of the call's own, unless the method is running already or is too large to repeat.</summary>
    private Scope ScopeFor(IOperation call, Callee callee, IMethodSymbol method, Scope? outer, Scope? parent, bool isInRule)
    {
        bool IsSame(Scope scope) => scope.Callee == callee && scope.Outer == outer && scope.Called.IsSame(method) && scope.IsInRule == isInRule;
        _project.StandIns.NoteCall(callee, call.Syntax);
        var running = Chain(Scope, static scope => scope.Caller).ToList();
        if (running.Count > DeepestCall || running.Count(scope => scope.Callee == callee) > 2 * MostReentries * MostReentries)
        {
            string reason = $"'{callee.Method.Name}' calls itself in ever new forms. Write the recursion as a loop";
            throw new NotDifferentiableException(call.Syntax, reason);
        }

        var again = running.FindAll(IsSame);
        bool isRecursion = again.Count >= MostReentries || callee.IsNested || Chain(parent, static scope => scope.Parent).Any(IsSame);
        if (isRecursion && again.Find(scope => scope != Main) is { } active)
        {
            // Methods that call each other would otherwise be read once for each order in which they can.
            running.GetRange(0, running.IndexOf(active) + 1).ForEach(Share);
            return active;
        }

        if (_shared.TryGetValue((callee, outer), out var scopes) && scopes.Find(IsSame) is { } common)
            return common;

        bool isOfTree = call is IInvocationOperation { IsVirtual: true }
            && running.Exists(scope => scope != Main && scope.Called.Name == method.Name);
        var made = new Scope(callee, method, outer?.Types ?? new Substitution(_project.Compilation), outer)
        {
            Caller = Scope,
            Parent = parent,
            Cause = call,
            IsInRule = isInRule,
        };
        _scopes++;
        if (isOfTree || _project.Inlining.IsLarge(callee) || _scopes > MostScopes)
            Share(made);

        return made;
    }

    /// <summary>Lets later calls of the same method use this scope.</summary>
    private void Share(Scope scope)
    {
        if (!_shared.TryGetValue((scope.Callee, scope.Outer), out var scopes))
            _shared[(scope.Callee, scope.Outer)] = scopes = [];

        if (!scopes.Contains(scope))
            scopes.Add(scope);
    }

    private static IEnumerable<Scope> Chain(Scope? first, Func<Scope, Scope?> next)
    {
        for (var scope = first; scope is not null; scope = next(scope))
            yield return scope;
    }
}
