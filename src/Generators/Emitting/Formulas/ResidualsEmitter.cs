using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the Jacobian of a least-squares model. The members are explicit, so they take no name from the user.</summary>
internal sealed class ResidualsEmitter(CodeWriter code, Formula formula)
{
    private const string Doubles = "global::System.Span<double>";

    /// <summary>The interfaces that a model gains, each after a comma.</summary>
    public static string Interfaces(Formula formula)
    {
        string[] names = formula.Kind != FormulaKind.LeastSquares ? []
            : formula.Penalty is null ? ["IResiduals", "IJacobianProducts"]
            : ["IResiduals", "IJacobianProducts", "ISmoothPenalty"];
        return string.Concat(names.SelectMany(name => Signatures.Numbers.Select(type => $", global::Composable.{name}<{type}>")));
    }

    /// <param name="jacobianKernel">The struct of the residual's kernel.</param>
    /// <param name="penaltyKernel">The struct of the penalty's kernel, if there is a penalty.</param>
    public void Emit(string jacobianKernel, string? penaltyKernel)
    {
        string kernel = $"new {jacobianKernel}(this)";
        foreach (string type in Signatures.Numbers)
        {
            string input = $"global::System.ReadOnlySpan<{type}>", output = $"global::System.Span<{type}>";
            string residuals = $"global::Composable.IResiduals<{type}>", products = $"global::Composable.IJacobianProducts<{type}>";
            Member($"int {residuals}.ResidualCount", "Rows");
            Member($"bool {residuals}.IsThreadSafe", formula.Main.IsSerial ? "false" : "true");
            Member(
                $"void {residuals}.Linearize({input} point, int firstRow, {Doubles} residuals, {Doubles} jacobian)",
                $"{Aliases.Jacobians}.Linearize({kernel}, point, firstRow, residuals, jacobian)");
            Member($"int {products}.ResidualCount", "Rows");
            Member(
                $"void {products}.MultiplyJacobian({input} point, {input} direction, {Doubles} changes)",
                $"{Aliases.Jacobians}.Multiply({kernel}, point, direction, changes)");
            Member(
                $"void {products}.MultiplyJacobianTransposed({input} point, global::System.ReadOnlySpan<double> factors, {output} product)",
                $"{Aliases.Jacobians}.MultiplyTransposed({kernel}, point, factors, product)");
            if (penaltyKernel is null)
                continue;

            // The penalty's kernel is a sum of one row.
            Member(
                $"void global::Composable.ISmoothPenalty<{type}>.MultiplyPenaltyHessian({input} point, {input} direction, {output} product)",
                $"{Aliases.Sums}.MultiplyHessian("
                + $"new {penaltyKernel}(this), default({Aliases.NoPenalty}), point, default, direction, product)");
        }
    }

    private void Member(string signature, string body) => code.Gap().Line(signature).Indented($"=> {body};");
}
