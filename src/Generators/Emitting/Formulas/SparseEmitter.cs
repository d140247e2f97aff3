using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the members by which a model gives sparse Jacobians and Hessians. They are explicit, so they take no name from the user.</summary>
internal sealed class SparseEmitter(CodeWriter code, Formula formula)
{
    /// <summary>A longer method keeps its build time, and goes without.</summary>
    private const int LargestTraced = 10_000;

    private const string Matrix = "global::Composable.SparseRows?", Rest = $"{Matrix} earlier, int maxEntries";
    private const string Doubles = "global::System.Span<double>", Constraints = "global::Composable.ISparseConstraints";

    /// <summary>The interfaces that a model gains.</summary>
    public static IEnumerable<string> Interfaces(Formula formula) =>
    [
        .. HasJacobian(formula) ? Signatures.ForEachNumber("ISparseResiduals") : [],
        .. HasHessian(formula) ? Signatures.ForEachNumber("ISparseHessian") : [],
        .. HasDiagonal(formula) ? Signatures.ForEachNumber("IRowDiagonal") : [],
        .. HasConstraints(formula) ? [Constraints] : Array.Empty<string>(),
    ];

    public void Emit()
    {
        var traces = new TraceEmitter(code, formula);
        bool hasJacobian = HasJacobian(formula), hasHessian = HasHessian(formula);
        string? penalty = (hasJacobian || hasHessian) && formula.Penalty is { } method ? traces.Term(method) : null;
        string? residuals = hasJacobian ? traces.Residuals() : null;
        if (hasJacobian)
            EmitResiduals(Kernel(residuals), Kernel(KernelEmitter.JacobianOf(formula.Main)), penalty is null ? null : Kernel(penalty));

        string? terms = hasHessian ? traces.Term(formula.Main) : null;
        if (hasHessian)
            EmitHessian(Kernel(terms), Kernel(penalty));
        if (HasDiagonal(formula))
            EmitDiagonal($"{Kernel(terms ?? residuals)}, {Kernel(penalty)}, isSquared: {(hasHessian ? "false" : "true")}");
        if (HasConstraints(formula))
            EmitConstraints([.. formula.Groups.Select(group => Kernel(traces.Constraints(group))), Kernel(null)]);
    }

    private static bool HasJacobian(Formula formula) => formula.Kind == FormulaKind.LeastSquares && CanTraceObjective(formula) && Picks(formula);

    /// <summary>Constraints need the Hessian of any objective, and so do the errors under a loss. Other least squares has its Jacobian.</summary>
    private static bool HasHessian(Formula formula) => CanTraceObjective(formula)
        && (formula.Constraints.Count > 0 || ((formula.Kind != FormulaKind.LeastSquares || formula.Loss is not null) && Picks(formula)));

    private static bool HasDiagonal(Formula formula) =>
        formula.Kind is FormulaKind.FiniteSum or FormulaKind.LeastSquares && CanTraceObjective(formula) && Picks(formula);

    private static bool HasConstraints(Formula formula) => formula.Groups.Count > 0 && formula.Groups.All(CanTrace);

    private static bool CanTraceObjective(Formula formula) =>
        formula.Kind is not (FormulaKind.Loss or FormulaKind.Function or FormulaKind.Equations)
        && CanTrace(formula.Main) && (formula.Penalty is null || CanTrace(formula.Penalty));

    private static bool CanTrace(Method method) => method.Size <= LargestTraced && Tracing.Suits(method.Routine);

    /// <summary>Whether the outputs may use different variables. If every row reads the same ones, its derivatives are dense.</summary>
    private static bool Picks(Formula formula)
    {
        var main = formula.Main;
        var loads = main.Unarranged.Body.All().OfType<Load>().Where(static load => load.Cell.Storage == Storage.Point).ToList();
        if (formula.Kind == FormulaKind.Objective || formula.HasSeveralResiduals)
            return loads.Exists(static load => load.Index is { IsConstant: false });

        var rows = new Dependence(main.Unarranged.Body, main.Inputs);
        return loads.Exists(load => rows.Differs(load.Index));
    }

    private static string Kernel(string? type) => type is null ? $"default({Aliases.NoPenalty})" : $"new {type}(this)";

    private static string Point(string type) => $"global::System.ReadOnlySpan<{type}> point";

    private void EmitResiduals(string trace, string jacobian, string? penalty)
    {
        foreach (string type in Signatures.Numbers)
        {
            string owner = $"global::Composable.ISparseResiduals<{type}>";
            code.Member($"int {owner}.ResidualCount", ResidualsEmitter.Count(formula));
            code.Member(
                $"{Matrix} {owner}.LinearizeSparsely({Point(type)}, {Doubles} residuals, {Rest})",
                $"{Aliases.Sparse}.Linearize({trace}, {jacobian}, point, residuals, earlier, maxEntries)");
            if (penalty is not null)
            {
                code.Member(
                    $"{Matrix} {owner}.SparsePenaltyHessian({Point(type)}, {Rest})",
                    $"{Aliases.Sparse}.Hessian({penalty}, {Kernel(null)}, point, earlier, maxEntries)");
            }
        }
    }

    private void EmitHessian(string terms, string penalty)
    {
        foreach (string type in Signatures.Numbers)
        {
            code.Member(
                $"{Matrix} global::Composable.ISparseHessian<{type}>.SparseHessian({Point(type)}, {Rest})",
                $"{Aliases.Sparse}.Hessian({terms}, {penalty}, point, earlier, maxEntries)");
        }

        if (formula.Kind == FormulaKind.FiniteSum)
        {
            code.Member(
                $"{Matrix} global::Composable.ISparseHessian<double>.SparseTermGradients({Point("double")}, int maxEntries)",
                $"{Aliases.Sparse}.TermGradients({terms}, point, maxEntries)");
        }
    }

    private void EmitDiagonal(string traces)
    {
        foreach (string type in Signatures.Numbers)
        {
            code.Member(
                $"bool global::Composable.IRowDiagonal<{type}>.TryMeasureDiagonal({Point(type)}, {Doubles} diagonal, {Doubles} counts)",
                $"{Aliases.Sparse}.TryMeasureDiagonal({traces}, point, diagonal, counts)");
        }
    }

    private void EmitConstraints(string[] traces)
    {
        code.Member(
            $"{Matrix} {Constraints}.LinearizeConstraints({Point("double")}, {Doubles} values, {Rest})",
            $"{Aliases.Sparse}.LinearizeConstraints({traces[0]}, {traces[1]}, point, values, earlier, maxEntries)");
        code.Member(
            $"{Matrix} {Constraints}.ConstraintHessian({Point("double")}, global::System.ReadOnlySpan<double> weights, {Rest})",
            $"{Aliases.Sparse}.ConstraintHessian({traces[0]}, {traces[1]}, point, weights, earlier, maxEntries)");
    }
}
