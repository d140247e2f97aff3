using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the members by which a model offers its equalities and inequalities.</summary>
internal static class ConstraintEmitter
{
    private const string Interface = "global::Composable.IConstraintFunctions";

    private const string Point = "global::System.ReadOnlySpan<double> point";

    private const string Weights = "global::System.ReadOnlySpan<double> weights";

    public static IEnumerable<string> Interfaces(Formula formula) => formula.Groups.Count > 0 ? [Interface] : [];

    public static void Emit(CodeWriter code, Formula formula)
    {
        var groups = formula.Groups;
        foreach (var (name, count) in Method.ConstraintNames)
            code.Gap().Line($"int {Interface}.{count} => {groups.FirstOrDefault(group => group.Name == name)?.Count ?? "0"};");

        // Each group's part of a span starts where that of the one before ends.
        string Part(string span, int index) => $"{span}.Slice({(index == 0 ? "0" : groups[index - 1].Count)}, {groups[index].Count})";
        var kernels = groups.Select(group => new KernelEmitter(code, formula, group, KernelRole.Single)).ToList();

        code.Gap().Line($"void {Interface}.EvaluateConstraints({Point}, global::System.Span<double> values)").Open()
            .Lines(groups.Select((group, index) => $"{group.Name}({NamedEmitter.Argument(formula, group)}, {Part("values", index)});"))
            .Close();
        string add = $"{Aliases.Sums}.AddConstraintGradients";
        code.Gap().Line($"void {Interface}.AddConstraintGradients({Point}, {Weights}, global::System.Span<double> gradient)").Open()
            .Lines(kernels.Select((kernel, index) => $"{add}(new {kernel.Type}(this), point, {Part("weights", index)}, gradient);"))
            .Close();
        foreach (var kernel in kernels)
            kernel.Emit();
    }
}
