using Composable.Generators.Derivatives;
using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

internal static class FormulaEmitter
{
    public const string Inline = "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]";

    public static string Emit(Formula formula) => HostEmitter.Emit(
        formula.Host,
        [$"The derivatives of {formula.Host.Self.Name}.Value, with common terms shared."],
        [],
        formula.IsLoss ? " : global::Composable.ILoss" : " : global::Composable.IHessianProducts<double>, global::Composable.IHessianProducts<float>",
        code =>
        {
            for (int index = 0; index < formula.Parameters.Count; index++)
                code.Line($"private double {Formula.ParameterName(index)} => {formula.Parameters[index]};");

            var graph = new Graph(formula.Nodes);
            Term[] variables = [.. Enumerable.Range(0, formula.Variables).Select(place => new Term(graph, place))];
            if (formula.IsLoss)
                LossEmitter.Emit(code, formula.Host.FreeName("T"), new Term(graph, formula.Result), variables[0]);
            else
                ObjectiveEmitter.Emit(code, formula.Host.FreeName("T"), new Term(graph, formula.Result), variables);
        });
}
