namespace Composable.Generators.Model;

/// <summary>A <c>[Solver]</c> class as its author wrote it.</summary>
/// <param name="Host">The class.</param>
/// <param name="SolverAttribute">The index of <c>[Solver]</c> among its attributes.</param>
/// <param name="Dimension">Its fixed number of variables, or 0.</param>
/// <param name="Parts">Its components, in the order written.</param>
internal sealed record Declaration(HostType Host, int SolverAttribute, int Dimension, EquatableList<Part> Parts);

/// <summary>A component in a solver.</summary>
/// <param name="Component">The component.</param>
/// <param name="Arguments">The settings that were written out.</param>
/// <param name="Attribute">The index of its attribute on the class, or null for a default.</param>
internal sealed record Part(Component Component, EquatableList<Argument> Arguments, int? Attribute)
{
    public string Label => $"[{Component.Name}]";

    public Constant ValueOf(Setting setting) => Arguments.FirstOrDefault(argument => argument.Name == setting.Name)?.Value ?? setting.Default;
}

internal sealed record Argument(string Name, Constant Value);
