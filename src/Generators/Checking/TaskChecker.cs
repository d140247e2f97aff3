using Composable.Authoring;
using Composable.Generators.Model;
using Composable.Generators.Reading;

namespace Composable.Generators.Checking;

/// <summary>Finds what a declaration is for: the first task that all its components serve.</summary>
internal static class TaskChecker
{
    private const string Operator = $"global::{KnownTypes.Operator}<{ObjectiveParameter.NumberType}>";

    public static SolverTasks TaskOf(IEnumerable<Part> parts)
    {
        int shared = parts.Aggregate(-1, static (tasks, part) => tasks & (int)part.Component.Tasks);
        return (SolverTasks)(shared & -shared);
    }

    public static IEnumerable<Finding> Check(Declaration declaration)
    {
        var parts = declaration.Parts.Where(static part => part.Component.Fault is null).ToList();
        var task = TaskOf(parts);
        if (task == SolverTasks.None)
        {
            var odd = parts.Where((_, index) => TaskOf(parts.Take(index + 1)) == SolverTasks.None).First();
            var other = parts.Find(part => (part.Component.Tasks & odd.Component.Tasks) == 0) ?? parts[0];
            yield return new Finding(
                Rules.Conflict, odd.Attribute!.Value, odd.Label, other.Label, $"it is for {odd.Component.Tasks}, and that one is for {other.Component.Tasks}", "Remove one of them")
            {
                Remedies = [Advisor.Change(odd), Advisor.Change(other)],
            };
        }

        if (declaration.Dimension < 0 || (declaration.Dimension > 0 && task is SolverTasks.Solve or SolverTasks.Invert))
        {
            string value = declaration.Dimension.ToString(System.Globalization.CultureInfo.InvariantCulture);
            yield return new Finding(Rules.BadValue, declaration.SolverAttribute, "Dimension", "[Solver]", "at least 1, and set only on a minimiser", value) { Setting = "Dimension" };
        }

        foreach (var part in parts.Where(_ => task is SolverTasks.Solve or SolverTasks.Invert))
        {
            if (part.Component.Hooks.SelectMany(static hook => hook.Parameters.OfType<ObjectiveParameter>()).SelectMany(static matrix => matrix.Capabilities).Any(static need => need != Operator))
                yield return new Finding(Rules.Malformed, part.Attribute!.Value, part.Label, $"for {task}, a hook can ask of the matrix only that it be an ILinearOperator<T>");
        }
    }
}
