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
            string reason = $"it is for {odd.Component.Tasks}, and that one is for {other.Component.Tasks}";
            yield return new Finding(Rules.Conflict, odd.Attribute!.Value, odd.Label, other.Label, reason, "Remove one of them")
            {
                Remedies = [Advisor.Change(odd), Advisor.Change(other)],
            };
        }

        if (declaration.Dimension < 0 || (declaration.Dimension > 0 && task is SolverTasks.Solve or SolverTasks.Invert))
        {
            string value = declaration.Dimension.ToString(System.Globalization.CultureInfo.InvariantCulture);
            const string Range = "at least 1, and set only on a minimiser";
            yield return new Finding(Rules.BadValue, declaration.SolverAttribute, "Dimension", "[Solver]", Range, value)
            {
                Setting = "Dimension",
            };
        }

        foreach (var part in parts.Where(_ => task is SolverTasks.Solve or SolverTasks.Invert))
        {
            var needs = part.Component.Hooks
                .SelectMany(static hook => hook.Parameters.OfType<ObjectiveParameter>())
                .SelectMany(static matrix => matrix.Capabilities);
            if (needs.Any(static need => need != Operator))
            {
                string fault = $"for {task}, a hook can ask of the matrix only that it be an ILinearOperator<T>";
                yield return new Finding(Rules.Malformed, part.Attribute!.Value, part.Label, fault);
            }
        }
    }
}
