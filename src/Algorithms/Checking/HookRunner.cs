using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Composable.Authoring;

/// <summary>Calls components' hooks one stage at a time, for a check. It finds them by reflection, which no solver does.</summary>
[RequiresUnreferencedCode(Reason), RequiresDynamicCode(Reason)]
internal sealed class HookRunner(IObjective<double> objective, params object[] components) : IDisposable
{
    public const string Reason = "This check finds a component's hooks by reflection.";

    private SolverState<double> _state = new(objective.Dimension, new double[objective.Dimension], new SolverOptions());

    public ref SolverState<double> State => ref _state;

    public void Call(params Stage[] stages)
    {
        var calls =
            from stage in stages
            from component in components
            from method in component.GetType().GetMethods()
            let hook = method.GetCustomAttribute<HookAttribute>()
            where hook?.Stage == stage && hook.With.All(contract => components.Any(other => Offers(other, contract)))
            select (component, method);
        foreach (var (component, method) in calls)
        {
            var parameters = method.GetParameters().Select(static parameter => parameter.ParameterType.GetElementType()!).ToList();
            object[] arguments = [.. parameters.Select(type => type.IsGenericParameter ? Provider(type, method) : _state)];
            Type[] providers = [.. method.GetGenericArguments().Select(type => arguments[parameters.IndexOf(type)].GetType())];
            var closed = method.IsGenericMethod ? method.MakeGenericMethod(providers) : method;
            closed.Invoke(component, BindingFlags.DoNotWrapExceptions, null, arguments, null);
            _state = arguments.OfType<SolverState<double>>().FirstOrDefault(_state);
        }
    }

    public void Dispose() => _state.Dispose();

    /// <summary>Compares definitions, so that a generic contract matches whatever its type arguments are.</summary>
    private static bool Offers(object candidate, Type contract) => candidate.GetType().GetInterfaces()
        .Any(offered => offered.MetadataToken == contract.MetadataToken && offered.Module == contract.Module);

    private object Provider(Type parameter, MethodInfo hook)
    {
        var contracts = parameter.GetGenericParameterConstraints().Where(static constraint => constraint.IsInterface);
        return components.Append(objective).FirstOrDefault(candidate => contracts.All(contract => Offers(candidate, contract)))
            ?? throw new NotSupportedException($"The hook {hook.Name} asks for a {parameter.Name}, which this check cannot supply.");
    }
}
