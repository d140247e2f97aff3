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
            EmitParameters(code, formula);
            var graph = new Graph(formula.Nodes);
            Term[] variables = [.. Enumerable.Range(0, formula.Variables).Select(place => new Term(graph, place))];
            if (formula.IsLoss)
                new LossEmitter(code, formula.Host.FreeName("T"), new Term(graph, formula.Result), variables[0]).Emit();
            else
                new ObjectiveEmitter(code, formula.Host.FreeName("T"), new Term(graph, formula.Result), variables).Emit();
        });

    /// <summary>Opens a method of the slow path, which stays out of its caller's loop.</summary>
    public static void OpenCareful(CodeWriter code, string number, string signature) => code.Gap()
        .Line("// For ties, and for points where the plain derivative is not finite.")
        .Line(Inline.Replace("AggressiveInlining", "NoInlining"))
        .Line($"private {signature}")
        .Indented(RunEmitter.NumberConstraint(number))
        .Open();

    private static void EmitParameters(CodeWriter code, Formula formula)
    {
        if (formula.Parameters.Count == 0)
            return;

        code.Line("#nullable disable warnings // What may be null is read only where the formula reads it.");
        for (int index = 0; index < formula.Parameters.Count; index++)
            code.Line($"private double {Formula.ParameterName(index)} => {formula.Parameters[index]};");

        code.Line("#nullable enable warnings");
    }
}
