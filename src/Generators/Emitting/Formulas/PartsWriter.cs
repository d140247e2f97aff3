using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the statements that give the shape of an objective whose loops are shared, with a part in place of each row.</summary>
internal static class PartsWriter
{
    /// <param name="code">Receives the lines.</param>
    /// <param name="bodies">The method that is open.</param>
    /// <param name="names">Its locals.</param>
    /// <param name="costs">What decides the number of parts.</param>
    /// <param name="settings">The shape's initialiser, if it has one.</param>
    public static void Write(CodeWriter code, Bodies bodies, Names names, PartCosts costs, string settings)
    {
        string Shape(string shared, string repeated) =>
            $"return {Aliases.Shape}.OfParts({names["dimension"]}, {shared}, {repeated}){(settings.Length == 0 ? "" : " with" + settings)};";
        var result = new Handover(Shape(Template.Input(0), Template.Input(1)), costs.Shared, costs.Repeated);
        code.Line("try").Open();
        bodies.Write(names, [.. costs.Sizes, result], costs.Shared.Graph);
        code.Close().Line("catch (global::System.Exception)").Open()
            .Line("// The formula itself may not come to the length that is missing, or may throw something else first.")
            .Line(Shape("0", "0"))
            .Close();
    }
}
