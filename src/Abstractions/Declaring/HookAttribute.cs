namespace Composable.Authoring;

/// <summary>Has the generated loop call this method of a component at a stage.</summary>
/// <remarks>
/// A hook asks for what it needs through <c>ref</c> parameters: the <see cref="SolverState{T}"/>; the objective, as a type
/// parameter constrained to the capabilities it uses; another component, as a type parameter constrained to a
/// <see cref="ContractAttribute">contract</see>. The generator turns the former constraints into those of
/// <c>Minimize</c> and checks the latter against the declaration.
/// </remarks>
/// <param name="stage">When the method runs.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class HookAttribute(Stage stage) : Attribute
{
    /// <summary>When the method runs.</summary>
    public Stage Stage { get; } = stage;

    /// <summary>Contracts that the solver's components must meet between them, or else the hook is left out.</summary>
    public Type[] With { get; set; } = [];
}
