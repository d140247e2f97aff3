using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the Jacobian of a least-squares model. The members are explicit, so they take no name from the user.</summary>
internal sealed class ResidualsEmitter(CodeWriter code, Formula formula)
{
    private const string Doubles = "global::System.Span<double>";

    /// <summary>The interfaces that a model gains.</summary>
    public static IEnumerable<string> Interfaces(Formula formula)
    {
        string[] names = formula.Kind != FormulaKind.LeastSquares ? []
            : [formula.Loss is null ? "IResiduals" : "IRobustResiduals", "IJacobianProducts",
                .. formula.Penalty is null ? [] : (string[])["ISmoothPenalty"]];
        return names.SelectMany(Signatures.ForEachNumber);
    }

    public static string PerRow(Formula formula) => formula.HasSeveralResiduals ? Method.ResidualCount : "1";

    public static string Count(Formula formula) => formula.HasSeveralResiduals ? $"{Aliases.Outputs}.Count(Rows, {Method.ResidualCount})" : "Rows";

    /// <summary>The residuals of a row, added up with the factors that the sweep has for them.</summary>
    public static Routine Weighted(Method method) => Outputs.Weighted(method.Unarranged, index => new Plain(
        $"{KernelWriter.Sweep}.Factor({Template.Input(0)}, {Template.Input(1)})",
        [method.Inputs[0], index],
        [index.Graph.Leaf(Kind.Real, "factor")],
        Effect.None,
        IsExpression: true));

    public void Emit()
    {
        foreach (string type in Signatures.Numbers)
            EmitMembers(type);
    }

    /// <summary>Writes what a row's outputs and a loss need. A lone residual has its Jacobian in the kernels of its square.</summary>
    public void EmitKernels()
    {
        if (formula.HasOutputs)
            new KernelEmitter(code, formula, FormulaEmitter.Arranged(formula.Main, Weighted(formula.Main)), KernelRole.Outputs).Emit();
        if (formula.Loss is { } loss)
            RobustEmitter.Emit(code, formula, loss);
    }

    private void EmitMembers(string type)
    {
        string kernel = $"new {KernelEmitter.JacobianOf(formula.Main)}(this)", runner = formula.HasOutputs ? Aliases.Outputs : Aliases.Jacobians;
        string input = $"global::System.ReadOnlySpan<{type}>", output = $"global::System.Span<{type}>";
        string residuals = $"global::Composable.IResiduals<{type}>", products = $"global::Composable.IJacobianProducts<{type}>";
        string rows = $"({input} point, int firstRow, {Doubles} residuals, {Doubles} jacobian)";
        string arguments = $"({kernel}, point, firstRow, residuals, jacobian)";
        code.Member($"int {residuals}.ResidualCount", Count(formula));
        code.Member($"int {residuals}.ResidualGroupSize", PerRow(formula));
        code.Member($"bool {residuals}.IsThreadSafe", formula.Main.IsSerial ? "false" : "true");
        code.Member($"void {residuals}.Linearize{rows}", $"{runner}.Linearize{arguments}");
        if (formula.Loss is not null)
            code.Member($"void global::Composable.IRobustResiduals<{type}>.LinearizeUnscaled{rows}", $"{runner}.LinearizeUnscaled{arguments}");

        code.Member($"int {products}.ResidualCount", Count(formula));
        code.Member(
            $"void {products}.MultiplyJacobian({input} point, {input} direction, {Doubles} changes)",
            $"{runner}.Multiply({kernel}, point, direction, changes)");
        code.Member(
            $"void {products}.MultiplyJacobianTransposed({input} point, global::System.ReadOnlySpan<double> factors, {output} product)",
            $"{runner}.MultiplyTransposed({kernel}, point, factors, product)");
        if (formula.Penalty is not { } penalty)
            return;

        // The penalty's kernel is a sum of one row.
        code.Member(
            $"void global::Composable.ISmoothPenalty<{type}>.MultiplyPenaltyHessian({input} point, {input} direction, {output} product)",
            $"{Aliases.Sums}.MultiplyHessian("
            + $"new {KernelEmitter.TypeOf(penalty)}(this), default({Aliases.NoPenalty}), point, default, direction, product)");
    }
}
