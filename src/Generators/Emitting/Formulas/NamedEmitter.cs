using Composable.Generators.Model;
using Composable.Generators.Reading;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the members of a model whose methods take a record of parameters. Its kernels read a point, as all others do.</summary>
internal static class NamedEmitter
{
    public const string Helper = "global::Composable.Authoring.NamedParameters";

    private const string ToRecord = "FormulaParameters", Point = "global::System.ReadOnlySpan<double> point";

    public static IEnumerable<string> Interfaces(Formula formula) => formula.Parameters is { } record ? [Interface(record)] : [];

    /// <summary>What a call of one of the user's methods passes for the span named "point".</summary>
    public static string Argument(Formula formula, Method method) =>
        formula.Parameters?.Takers.Contains(method.Name) == true ? $"{ToRecord}(point)" : "point";

    public static void Emit(CodeWriter code, Formula formula)
    {
        if (formula.Parameters is not { } record)
            return;

        string[] members = [.. record.Names.Select(static name => name.Escaped())];
        string names = $"new[] {{ {string.Join(", ", record.Names.Select(static name => $"\"{name}\""))} }}";
        if (!formula.Host.MemberNames.Contains("Dimension"))
            code.Gap().Line("/// <summary>The number of parameters.</summary>").Line(Invariant($"public int Dimension => {members.Length};"));

        EmitRun(code, formula, record, formula.Kind == FormulaKind.Equations ? "Solve" : "Fit");
        if (Signatures.IsFree(formula, "Bounds"))
        {
            string limits = string.Join(", ", members.Select(static member => $"global::Composable.ParameterBounds {member} = default"));
            code.Gap().Line("/// <summary>Bounds by name: a pair such as <c>(0, 1)</c> for a range, or a number to fix a parameter.</summary>")
                .Line($"public static global::Composable.Bounds Bounds({limits})")
                .Indented($"=> {Helper}.Bounds({names}, new[] {{ {string.Join(", ", members)} }});");
        }

        code.Member("global::System.Collections.Generic.IReadOnlyList<string> global::Composable.IParameterNames.ParameterNames", names)
            .Member($"{record.Type} {Interface(record)}.ToParameters({Point})", $"{ToRecord}(point)")
            .Member(
                $"double[] {Interface(record)}.ToPoint({record.Type} parameters)",
                $"new[] {{ {string.Join(", ", members.Select(static member => "parameters." + member))} }}");
        string values = string.Join(", ", members.Select(static (member, index) => Invariant($"{member} = point[{index}]")));
        code.Gap().Line($"private static {record.Type} {ToRecord}({Point})").Open()
            .Line(Invariant($"{Aliases.Math}.CheckLengths({members.Length}, point.Length, point.Length);"))
            .Line($"return default({record.Type}) with {{ {values} }};")
            .Close();
    }

    private static string Interface(ParameterRecord record) => $"global::Composable.INamedParameters<{record.Type}>";

    /// <summary>Writes the overload of <c>Fit</c> or <c>Solve</c> for the record, on top of that for a span.</summary>
    private static void EmitRun(CodeWriter code, Formula formula, ParameterRecord record, string name)
    {
        if (!Signatures.IsFree(formula, name))
            return;

        code.Gap().Line($"/// <summary>Does as the other <c>{name}</c>, from named parameters and to them.</summary>")
            .Line("/// <param name=\"start\">The first parameters.</param>")
            .Line("/// <param name=\"options\">The tolerance, budget, bounds and other settings.</param>");

        // A start such as new(1, 1) fits every overload.
        if (formula.Host.RanksOverloads)
            code.Line("[global::System.Runtime.CompilerServices.OverloadResolutionPriority(2)]");

        string parameters = $"{record.Type} start, global::Composable.SolverOptions? options = null";
        code.Line($"{record.Access} global::Composable.FitResult<{record.Type}> {name}({parameters})")
            .Indented($"=> {Helper}.Result<{record.Type}, {Signatures.Self(formula)}>(this, {name}({Helper}.Start(this, start), options));");
    }
}
