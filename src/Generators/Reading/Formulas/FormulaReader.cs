using Composable.Generators.Checking;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads and checks a <c>[Loss]</c> or an <c>[Objective]</c>, for the generator and the analyzer alike: it yields a formula or at least one error.</summary>
internal static class FormulaReader
{
    private const int MostVariables = 64;

    public static (Formula? Formula, List<Finding> Findings) Read(INamedTypeSymbol type, bool isLoss, Compilation compilation, CancellationToken cancellation)
    {
        int attribute = type.GetAttributes().IndexOf(type.FindAttribute(isLoss ? KnownTypes.Loss : KnownTypes.DerivedObjective)!);
        var host = HostReader.Read(type, isLoss ? "loss" : "objective", cancellation);
        var names = (isLoss ? GeneratedNames.InLoss : GeneratedNames.InObjective).Concat(host.MemberNames.Where(IsReserved));
        var findings = HostChecker.Check(host, attribute, names).ToList();
        var methods = type.GetMembers("Value").OfType<IMethodSymbol>().ToList();
        if (ShapeFault(type, methods, isLoss) is { } fault)
            findings.Add(new Finding(Rules.BadFormula, attribute, type.Name, isLoss ? "[Loss]" : "[Objective]", fault));

        if (findings.Count > 0)
            return (null, findings);

        var scope = new FormulaScope(type, compilation, cancellation)
        {
            RoundsFloats = methods[0].Parameters.All(static parameter => parameter.Type.SpecialType == SpecialType.System_Double),
        };
        var inputs = methods[0].Parameters.Select((_, index) => scope.Graph.Input(Formula.VariableName(isLoss, index))).ToArray();
        try
        {
            int result = BodyReader.Inline(scope, methods[0], inputs, methods[0].Locations[0]).Place;
            return (new Formula(host, isLoss, inputs.Length, [.. scope.Graph.Nodes], result, [.. scope.Parameters]), findings);
        }
        catch (NotDifferentiableException refusal)
        {
            return (null, [new Finding(Rules.NotDifferentiable, attribute, refusal.Message) { Place = refusal.Place }]);
        }
    }

    private static string? ShapeFault(INamedTypeSymbol type, List<IMethodSymbol> methods, bool isLoss)
    {
        string signature = isLoss ? "double Value(double z, double y)" : $"double Value(double x, double y, …), with 1 to {MostVariables} variables";
        return type is not { TypeKind: TypeKind.Struct, IsRefLikeType: false } ? "it must be a struct, so that its code can be inlined, and not a ref struct"
            : !isLoss && type.FindAttribute(KnownTypes.Loss) is not null ? "it is a [Loss] already"
            : methods is not [{ IsGenericMethod: false } method] ? $"it needs exactly one method named Value: {signature}"
            : !IsReal(method.ReturnType) || !method.Parameters.All(static parameter => IsReal(parameter.Type) && parameter.RefKind is RefKind.None or RefKind.In)
                || !(isLoss ? method.Parameters.Length == 2 : method.Parameters.Length is > 0 and <= MostVariables) ? $"its method must be {signature}"
            : null;
    }

    private static bool IsReserved(string name) =>
        name.StartsWith("FormulaParameter", StringComparison.Ordinal) || name.StartsWith("FormulaCareful", StringComparison.Ordinal);

    private static bool IsReal(ITypeSymbol type) => type.SpecialType is SpecialType.System_Double or SpecialType.System_Single;
}
