using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the members of a model that takes a span. They hand its kernels to the library, which shares out the rows.</summary>
internal sealed class ModelEmitter(CodeWriter code, Formula formula)
{
    private bool IsSum => formula.Kind != FormulaKind.Objective;

    public void Emit()
    {
        bool hasResiduals = formula.Kind == FormulaKind.LeastSquares;
        var role = hasResiduals && !formula.HasOutputs ? KernelRole.Residual : IsSum ? KernelRole.Sum : KernelRole.Single;
        var main = new KernelEmitter(code, formula, formula.Main, role);
        var penalty = formula.Penalty is { } method ? new KernelEmitter(code, formula, method, KernelRole.Single) : null;
        string penaltyKernel = penalty is null ? $"default({Aliases.NoPenalty})" : $"new {penalty.Type}(this)";
        string kernels = $"new {main.Type}(this), {penaltyKernel}";
        string Evaluation(string batch) => $"{Aliases.Sums}.Evaluate({kernels}, point, {batch}, gradient)";
        foreach (string type in Signatures.Numbers)
        {
            foreach (string size in formula.Forwarded)
            {
                string owner = size == "Rows" ? "IFiniteSum" : "IObjective";
                code.Gap().Line($"int global::Composable.{owner}<{type}>.{size} => {size};");
            }

            Signatures.Implement(code, $"{type} Evaluate({Signatures.Gradient(type)})", Evaluation("default"));
            if (IsSum)
                Signatures.Implement(code, $"{type} Evaluate({Signatures.Gradient(type, hasBatch: true)})", Evaluation("batch"));

            Signatures.Implement(
                code,
                $"void MultiplyHessian({Signatures.Product(type)})",
                $"{Aliases.Sums}.MultiplyHessian({kernels}, point, {(IsSum ? "batch" : "default")}, directions, products)");
        }

        if (IsSum && !formula.HasOwnCost)
            code.Gap().Line($"double global::Composable.IRowCost.RowCost => {main.Type}Shape().RowCost;");

        Signatures.Fit(code, formula, hasResiduals ? "FitLeastSquares" : IsSum ? "FitSum" : "FitObjective");

        // The formulas for standard errors do not hold under constraints.
        if (IsSum && formula.Constraints.Count == 0)
            new UncertaintyEmitter(code, formula).Emit();

        var residuals = hasResiduals ? new ResidualsEmitter(code, formula) : null;
        residuals?.Emit();
        main.Emit();
        residuals?.EmitKernels();
        penalty?.Emit();
        if (formula.Constraints.Count > 0)
            ConstraintEmitter.Emit(code, formula);

        new SparseEmitter(code, formula).Emit();
    }
}
