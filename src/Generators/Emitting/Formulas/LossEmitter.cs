using Composable.Generators.Derivatives;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a loss's value, slope and curvature, on scalars and on vectors.</summary>
internal static class LossEmitter
{
    public static void Emit(CodeWriter code, string number, Term value, Term output)
    {
        var derivative = Differentiator.By(output);
        Term slope = derivative.Of(value), curvature = derivative.Of(slope);
        foreach (bool isVector in (bool[])[false, true])
        {
            Method("Returns the loss, and writes its derivative in z", "Evaluate", value, slope);
            Method("The loss's derivative in z", "Slope", slope, null);
            Method("The loss's second derivative in z", "Curvature", curvature, null);

            void Method(string summary, string name, Term result, Term? second)
            {
                string type = isVector ? $"{TermWriter.Vector}<{number}>" : number;
                code.Gap()
                    .Line($"/// <summary>{summary}{(isVector ? ", lane by lane" : "")}.</summary>")
                    .Line(FormulaEmitter.Inline)
                    .Line($"public {type} {name}<{number}>({type} z, {type} y{(second is null ? "" : $", out {type} slope")})")
                    .Indented(RunEmitter.NumberConstraint(number))
                    .Open();
                var terms = new TermWriter(code, number, isVector);
                string returned = terms.Write(result);
                if (second is { } written)
                    code.Line($"slope = {terms.Write(written)};");

                code.Line($"return {returned};").Close();
            }
        }
    }
}
