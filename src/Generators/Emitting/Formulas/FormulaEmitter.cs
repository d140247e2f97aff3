using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the file of derivatives for a loss or a model.</summary>
internal static class FormulaEmitter
{
    private const string Products = "global::Composable.IHessianProducts<double>, global::Composable.IHessianProducts<float>";

    public static string Emit(Formula formula) => HostEmitter.Emit(
        formula.Host,
        [$"The derivatives of {formula.Host.Self.Name}.{formula.Main.Name}, with common terms shared."],
        [],
        " : " + Interfaces(formula) + ResidualsEmitter.Interfaces(formula) + ConstraintEmitter.Interfaces(formula)
            + SourceEmitter.Interfaces(formula),
        code => Members(code, formula),
        [
            "#pragma warning disable CS0105, CS0162, CS0219, CS0251, CS0652, CS8321, CS8520, CS8793, CS8794 "
                + "// Constants reach code that C# compiled without them.",
            "#nullable disable warnings // What may be null is read only where the formula reads it.",
            .. formula.Usings,
            .. Dialect.Aliases,
        ]);

    public static string Option(params string[] names)
    {
        const string Services = "global::System.Runtime.CompilerServices";
        var options = names.Select(name => $"{Services}.MethodImplOptions.{name}");
        return $"[{Services}.MethodImpl({string.Join(" | ", options)})]";
    }

    private static string Interfaces(Formula formula) => formula.Kind switch
    {
        FormulaKind.Loss => "global::Composable.ILoss",
        FormulaKind.Function or FormulaKind.Objective => Products,
        _ => $"global::Composable.IFiniteSum<double>, global::Composable.IFiniteSum<float>, {Products}, global::Composable.IRowCost",
    };

    private static void Members(CodeWriter code, Formula formula)
    {
        switch (formula.Kind)
        {
            case FormulaKind.Loss:
                new LossEmitter(code, formula).Emit();
                break;
            case FormulaKind.Function:
                new FunctionEmitter(code, formula).Emit();
                break;
            default:
                new ModelEmitter(code, formula).Emit();
                break;
        }

        SourceEmitter.Emit(code, formula);
        if (formula.Accessors.Count > 0)
            code.Gap().Line("// The private members that inlined helpers use.").Lines(formula.Accessors);
    }
}
