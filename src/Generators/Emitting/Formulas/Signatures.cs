using Composable.Generators.Model;
using Composable.Generators.Reading;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>The public members that objectives of every form have.</summary>
internal static class Signatures
{
    public static readonly string[] Numbers = ["double", "float"];

    /// <summary>A generic interface of the library's, for each number type.</summary>
    public static IEnumerable<string> ForEachNumber(string name) => Numbers.Select(type => $"global::Composable.{name}<{type}>");

    public static string Gradient(string type, Func<string, string>? name = null, bool hasBatch = false) =>
        $"{Point(type, name, hasBatch)}, global::System.Span<{type}> {Name(name, "gradient")}";

    public static string Product(string type, Func<string, string>? name = null, bool hasBatch = true) =>
        $"{Point(type, name, hasBatch)}, global::System.ReadOnlySpan<{type}> {Name(name, "directions")}, "
        + $"global::System.Span<{type}> {Name(name, "products")}";

    public static void Implement(CodeWriter code, string signature, string body) =>
        code.Gap().Line("/// <inheritdoc/>").Line($"public {signature}").Indented($"=> {body};");

    /// <summary>Writes <c>Fit</c>, unless the user has given that name to something.</summary>
    public static void Fit(CodeWriter code, Formula formula, string chooser)
    {
        if (!IsFree(formula, "Fit"))
            return;

        string fit = "ModelFitting." + (formula.Constraints.Count > 0 ? "FitConstrained" : chooser);
        foreach (string type in Numbers)
        {
            code.Gap()
                .Line("/// <summary>Minimises the model with a preset that suits its shape.</summary>")
                .Line("/// <param name=\"start\">The first point. It is not changed.</param>")
                .Line("/// <param name=\"options\">The tolerance, budget, bounds and other settings.</param>");

            // A start such as [0, 0] fits both overloads.
            if (type == "double" && formula.Host.RanksOverloads)
                code.Line("[global::System.Runtime.CompilerServices.OverloadResolutionPriority(1)]");

            string parameters = $"global::System.ReadOnlySpan<{type}> start, global::Composable.SolverOptions? options = null";
            code.Line($"public global::Composable.SolverResult<{type}> Fit({parameters})")
                .Indented($"=> global::Composable.{fit}(this, start, options);");
        }
    }

    /// <summary>The model's type, as its own members spell it.</summary>
    public static string Self(Formula formula)
    {
        var self = formula.Host.Self;
        string parameters = string.Join(", ", self.TypeParameters.Select(SymbolExtensions.Escaped));
        return self.Name.Escaped() + (self.TypeParameters.Count == 0 ? "" : $"<{parameters}>");
    }

    public static bool IsFree(Formula formula, string name) =>
        !formula.Host.MemberNames.Contains(name) && formula.Host.Self.Name != name && !formula.Host.Self.TypeParameters.Contains(name);

    private static string Name(Func<string, string>? name, string wanted) => name?.Invoke(wanted) ?? wanted;

    private static string Point(string type, Func<string, string>? name, bool hasBatch) =>
        $"global::System.ReadOnlySpan<{type}> {Name(name, "point")}{(hasBatch ? $", global::Composable.Batch<{type}> batch" : "")}";
}
