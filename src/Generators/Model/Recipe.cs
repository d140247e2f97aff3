namespace Composable.Generators.Model;

/// <summary>A declaration that passed the checks, with its defaults filled in.</summary>
/// <param name="Host">The class.</param>
/// <param name="Task">What it is for.</param>
/// <param name="Dimension">Its fixed number of variables, or 0.</param>
/// <param name="Members">Its parts in slot order.</param>
/// <param name="Stages">All stages, in order.</param>
internal sealed record Recipe(
    HostType Host, SolverTasks Task, int Dimension, EquatableList<Member> Members, EquatableList<StageInfo> Stages)
{
    public string Access => Members.Any(static member => member.Part.Component.ShowsInternalTypes) ? "internal" : "public";

    /// <summary>Whether the solver can also be driven a batch at a time.</summary>
    public bool IsOnline => Task == SolverTasks.Minimize && Members.All(static member => member.Part.Component.IsOnline);

    public string StructOf(Component component)
    {
        string dimension = Dimension > 0 ? "SolverDimension" : "global::Composable.Authoring.AnyDimension";
        string arguments = component.TakesDimension ? $"{Host.FreeName("T")}, {dimension}" : Host.FreeName("T");
        return $"{component.StructType}<{arguments}>";
    }
}

/// <param name="Slot">The name of the part's slot, which is also its field in the run's struct.</param>
/// <param name="Part">The part.</param>
internal sealed record Member(string Slot, Part Part);
