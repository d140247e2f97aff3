using Microsoft.CodeAnalysis;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// The short names of the types that generated code uses most. Emitters write them between marks, and each becomes an alias, or
/// its full name if the user's code gives the short one another meaning. To import namespaces could rebind the user's plain code.
/// </summary>
internal static class Aliases
{
    public const string Math = Mark + "FormulaMath" + Mark, Lanes = Mark + "FormulaLanes" + Mark, Work = Mark + "FormulaWork" + Mark;
    public const string Sums = Mark + "FormulaSums" + Mark, Jacobians = Mark + "FormulaJacobians" + Mark, Sweep = Mark + "RowSweep" + Mark;
    public const string Form = Mark + "KernelForm" + Mark, Shape = Mark + "KernelShape" + Mark, NoPenalty = Mark + "NoPenalty" + Mark;
    public const string Matrices = Mark + "FormulaMatrices" + Mark, MatrixOperation = Mark + "MatrixOperation" + Mark;
    public const string Outputs = Mark + "FormulaOutputs" + Mark, Sparse = Mark + "FormulaSparsity" + Mark;
    public const string Vector = Mark + "Vector" + Mark, Reals = Mark + "Reals" + Mark, Integers = Mark + "Integers" + Mark;
    public const string Attribute = Mark + "MethodImplAttribute" + Mark, Options = Mark + "MethodImplOptions" + Mark;

    /// <summary>Stands in the file's head for the directives.</summary>
    public const string Directives = Mark + Mark;

    /// <summary>A control character, like those of a <see cref="Representation.Template"/>.</summary>
    private const string Mark = "\u0004";

    private static readonly Dictionary<string, string> Targets = new[]
    {
        In("Composable.Authoring", Math, Lanes, Work, Sums, Jacobians, Sweep, Form, Shape, NoPenalty, Matrices, MatrixOperation, Outputs, Sparse),
        In("System.Runtime.CompilerServices", Attribute, Options),
        [(Vector, "System.Numerics.Vector"), (Reals, "System.Numerics.Vector<double>"), (Integers, "System.Numerics.Vector<int>")],
    }.SelectMany(static group => group).ToDictionary(static one => Bare(one.Alias), static one => one.Target);

    public static IEnumerable<string> Names => Targets.Keys;

    /// <summary>The short names that mean something else at a place in the user's code.</summary>
    public static IEnumerable<string> HiddenAt(SemanticModel model, int position) =>
        Names.Where(name => model.LookupSymbols(position, name: name).Any(symbol => !IsTarget(symbol)));

    /// <summary>The finished text, with a directive for each alias that it uses.</summary>
    public static string Resolve(string text, Func<string, bool> isFree)
    {
        string[] parts = text.Split(Mark[0]);
        var used = parts.Where(static (part, index) => index % 2 == 1 && part.Length > 0).Distinct().Where(isFree).ToList();
        string directives = string.Join("\n", used.OrderBy(static name => name, StringComparer.Ordinal).Select(Directive));
        return string.Concat(parts.Select((part, index) =>
            index % 2 == 0 || used.Contains(part) ? part : part.Length == 0 ? directives : "global::" + Targets[part]));
    }

    private static string Directive(string name) => $"using {name} = global::{Targets[name]};";

    private static bool IsTarget(ISymbol symbol) =>
        symbol is INamedTypeSymbol { ContainingType: null } && $"{symbol.ContainingNamespace}.{symbol.Name}" == Targets[symbol.Name];

    private static string Bare(string alias) => alias.Trim(Mark[0]);

    private static (string Alias, string Target)[] In(string space, params string[] aliases) =>
        [.. aliases.Select(alias => (alias, $"{space}.{Bare(alias)}"))];
}
