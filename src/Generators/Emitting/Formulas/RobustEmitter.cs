using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the slope and the curvature of a least-squares model's loss, by which the library scales a row's Jacobian.</summary>
internal static class RobustEmitter
{
    public const string Method = "FormulaLossSlopes";

    public static void Emit(CodeWriter code, Formula formula, Method loss)
    {
        var (body, squares) = (loss.Routine.Body, loss.Inputs[0]);
        var slope = Tangent.By([(squares, squares.Of(1))], ref body, [loss.Routine.Result], "Slope", isCareful: true);
        var curvature = Tangent.By([(squares, squares.Of(1))], ref body, slope, "Curvature", isCareful: true);
        var names = new Names(formula.Reserved);
        var bodies = new Bodies(code, formula, Dialect.Double, Method);
        bodies.OpenApart(names.Fill($"(double, double) {Method}(double {squares.Node.Text})"), $"The first two derivatives of {loss.Name}.");
        bodies.Rent(names, body);
        bodies.Write(names, [.. body, new Handover($"return ({Template.Input(0)}, {Template.Input(1)});", slope[0], curvature[0])], squares.Graph);
        bodies.Close();
    }
}
