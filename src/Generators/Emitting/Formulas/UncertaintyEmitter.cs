using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a sum's <c>StandardErrors</c> and <c>Covariance</c>, unless the user has given those names to something.</summary>
internal sealed class UncertaintyEmitter(CodeWriter code, Formula formula)
{
    private const string Uncertainty = "global::Composable.ModelUncertainty";

    public void Emit()
    {
        string form = formula.Kind == FormulaKind.LeastSquares ? "LeastSquares" : "Sum";
        string covariance = $"{Uncertainty}.CovarianceOf{form}(this, point)";
        Method(
            "double[]",
            "StandardErrors",
            "The standard error of each variable. It is infinite for one that the data cannot determine.",
            $"{Uncertainty}.StandardErrorsOf{form}(this, point)");
        Method(
            "double[,]",
            "Covariance",
            "The covariance of the variables. One that the data cannot determine has an infinite variance, and NaN beside it.",
            covariance);
    }

    private void Method(string result, string name, string summary, string body)
    {
        if (!Signatures.IsFree(formula, name))
            return;

        foreach (string type in Signatures.Numbers)
        {
            code.Gap().Line($"/// <summary>{summary}</summary>").Line("/// <param name=\"point\">The fitted variables.</param>");

            // A point such as [0, 0] fits both overloads.
            if (type == "double" && formula.Host.RanksOverloads)
                code.Line("[global::System.Runtime.CompilerServices.OverloadResolutionPriority(1)]");

            code.Line($"public {result} {name}(global::System.ReadOnlySpan<{type}> point)").Indented($"=> {body};");
        }
    }
}
