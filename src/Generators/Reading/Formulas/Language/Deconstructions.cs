using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Knows the <c>Deconstruct</c> that the compiler writes for a positional record.</summary>
internal static class Deconstructions
{
    /// <summary>The fields that it hands out, or null if the method is another one, or one of its properties has code.</summary>
    public static IFieldSymbol[]? Fields(Project project, IMethodSymbol method)
    {
        if (!method.IsImplicitlyDeclared || !method.IsInSource())
            return null;

        var fields = method.Parameters
            .Select(parameter => method.ContainingType.Lineage().SelectMany(type => type.GetMembers(parameter.Name)).FirstOrDefault())
            .Select(member => member is null ? null : project.FieldBehind(member))
            .OfType<IFieldSymbol>()
            .ToArray();
        return fields.Length == method.Parameters.Length ? fields : null;
    }
}
