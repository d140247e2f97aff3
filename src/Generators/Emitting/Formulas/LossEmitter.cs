using Composable.Generators.Derivatives;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a loss's value, slope and curvature, on scalars and on vectors.</summary>
internal sealed class LossEmitter(CodeWriter code, string number, Term value, Term output)
{
    private const string CarefulSlope = "FormulaCarefulSlope", CarefulCurvature = "FormulaCarefulCurvature";

    private readonly Doubts _doubts = new(value, [output]);

    public void Emit()
    {
        var derivative = Differentiator.By(output);
        Term slope = derivative.Of(value), curvature = derivative.Of(slope);
        foreach (bool isVector in (bool[])[false, true])
        {
            var terms = Open("Returns the loss, and writes its derivative in z", "Evaluate", isVector, writesSlope: true);
            string loss = terms.Write(value);
            code.Line($"slope = {Checked(terms, slope, CarefulSlope, isVector)};").Line($"return {loss};").Close();

            terms = Open("The loss's derivative in z", "Slope", isVector);
            code.Line($"return {Checked(terms, slope, CarefulSlope, isVector)};").Close();

            terms = Open("The loss's second derivative in z", "Curvature", isVector);
            code.Line($"return {Checked(terms, curvature, CarefulCurvature, isVector)};").Close();
        }

        if (!_doubts.Exist)
            return;

        var pieces = new PieceWriter(value, [output]);
        Careful(CarefulSlope, pieces, pieces.Gradient[0]);
        Careful(CarefulCurvature, pieces, Differentiator.By(output, isCareful: true).Of(pieces.Gradient[0]));
    }

    private TermWriter Open(string summary, string name, bool isVector, bool writesSlope = false)
    {
        string type = isVector ? $"{TermWriter.Vector}<{number}>" : number;
        code.Gap()
            .Line($"/// <summary>{summary}{(isVector ? ", lane by lane" : "")}.</summary>")
            .Line(FormulaEmitter.Inline)
            .Line($"public {type} {name}<{number}>({type} z, {type} y{(writesSlope ? $", out {type} slope" : "")})")
            .Indented(RunEmitter.NumberConstraint(number))
            .Open();
        return new TermWriter(code, number, isVector);
    }

    /// <summary>The plain derivative, or the careful one where that is in doubt.</summary>
    private string Checked(TermWriter terms, Term derivative, string careful, bool isVector)
    {
        string plain = terms.Write(derivative);
        if (!_doubts.Exist)
            return plain;

        var doubt = _doubts.About(derivative);
        return $"{terms.WriteAny(doubt)} ? {careful}(z, y{(isVector ? $", {terms.Write(doubt)}, {plain}" : "")}) : {plain}";
    }

    private void Careful(string name, PieceWriter pieces, Term derivative)
    {
        FormulaEmitter.OpenCareful(code, number, $"{number} {name}<{number}>({number} z, {number} y)");
        pieces.Write(code, number, needsCurvature: name == CarefulCurvature, terms => [$"return {terms.Write(derivative)};"]);
        code.Close();

        string vector = $"{TermWriter.Vector}<{number}>";
        FormulaEmitter.OpenCareful(code, number, $"{vector} {name}<{number}>({vector} z, {vector} y, {vector} doubt, {vector} plain)");
        code.Line($"global::System.Span<{number}> lanes = stackalloc {number}[{vector}.Count];")
            .Line("for (int lane = 0; lane < lanes.Length; lane++)")
            .Indented($"lanes[lane] = doubt[lane] == {number}.Zero ? plain[lane] : {name}(z[lane], y[lane]);")
            .Gap()
            .Line($"return new {vector}(lanes);")
            .Close();
    }
}
