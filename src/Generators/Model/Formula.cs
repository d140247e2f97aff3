using Composable.Generators.Derivatives;

namespace Composable.Generators.Model;

/// <summary>The <c>Value</c> method of a <c>[Loss]</c> or an <c>[Objective]</c>.</summary>
/// <param name="Host">The struct.</param>
/// <param name="IsLoss">Whether it is a loss.</param>
/// <param name="Variables">The number of the method's parameters, which are the first nodes.</param>
/// <param name="Nodes">Its operations.</param>
/// <param name="Result">The place of the node that it returns.</param>
/// <param name="Parameters">The code that reads each field that it uses.</param>
internal sealed record Formula(HostType Host, bool IsLoss, int Variables, EquatableList<Node> Nodes, int Result, EquatableList<string> Parameters)
{
    public static string VariableName(bool isLoss, int index) => isLoss ? (index == 0 ? "z" : "y") : FormattableString.Invariant($"x{index}");

    public static string ParameterName(int index) => FormattableString.Invariant($"FormulaParameter{index}");
}
