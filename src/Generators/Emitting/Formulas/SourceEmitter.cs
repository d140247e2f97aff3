using Composable.Generators.Model;
using Composable.Generators.Reading;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the members by which a run calls the user's own methods. They are explicit, so they take no name from the user.</summary>
internal static class SourceEmitter
{
    private const string Interface = "global::Composable.ISourceTerms";

    private const string Point = "global::System.ReadOnlySpan<double> point";

    private const string Squares = "FormulaResidualsSquares";

    public static IEnumerable<string> Interfaces(Formula formula) => HasSource(formula) ? [Interface] : [];

    public static void Emit(CodeWriter code, Formula formula)
    {
        if (!HasSource(formula))
            return;

        string name = formula.Main.Name, point = NamedEmitter.Argument(formula, formula.Main);
        string penalty = formula.Penalty is { } method ? $"{method.Name}({NamedEmitter.Argument(formula, method)})" : "0";
        string scalars = string.Join(", ", formula.Main.Inputs.Select(static (_, index) => Invariant($"point[{index}]")));
        var (rows, term) = formula.Kind switch
        {
            FormulaKind.Function => ("1", $"{name}({scalars})"),
            FormulaKind.Objective => ("1", $"{name}({point})"),
            FormulaKind.FiniteSum => ("Rows", $"{name}({point}, row)"),
            _ when formula.HasSeveralResiduals => ("Rows", $"{Softened($"{Squares}(point, row)")} / {Method.ResidualCount}"),
            _ => ("Rows", $"{name}({point}, row) is var residual ? {Softened("residual * residual")} : 0"),
        };
        code.Gap().Line("#pragma warning disable CS0612, CS0618 // The methods may be marked as obsolete for other callers.")
            .Line($"int {Interface}.SourceRows => {rows};")
            .Gap()
            .Line($"double {Interface}.SourceTerm({Point}, int row)").Indented($"=> {term};")
            .Gap()
            .Line($"double {Interface}.SourcePenalty({Point})").Indented($"=> {penalty};");
        if (formula.HasSeveralResiduals)
            EmitSquares(code, name, point);

        code.Line("#pragma warning restore CS0612, CS0618");

        string Softened(string squares) => formula.Loss is { } loss ? $"{loss.Name.Escaped()}({squares})" : squares;
    }

    private static void EmitSquares(CodeWriter code, string name, string point) => code.Gap()
        .Line($"private double {Squares}({Point}, int row)").Open()
        .Line($"using var work = {Aliases.Work}.Rent();")
        .Line($"var residuals = work.Buffer<double>(0, {Method.ResidualCount});")
        .Line($"{name}({point}, row, residuals);")
        .Line($"return {Aliases.Outputs}.SumOfSquares(residuals);")
        .Close();

    /// <summary>A method of floats is generated for any number type, so in double it rightly has other digits than its source.</summary>
    private static bool HasSource(Formula formula) => formula.Kind is not (FormulaKind.Loss or FormulaKind.Equations) && !formula.TakesFloats;
}
