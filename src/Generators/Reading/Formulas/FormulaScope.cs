using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What is known while one formula is read: its graph, the values of its locals, and the fields that it uses.</summary>
internal sealed class FormulaScope(INamedTypeSymbol host, Compilation compilation, CancellationToken cancellation)
{
    public Graph Graph { get; } = new();

    public Dictionary<ISymbol, Term> Locals { get; } = new(SymbolEqualityComparer.Default);

    public HashSet<ISymbol> OpenMethods { get; } = new(SymbolEqualityComparer.Default);

    public List<string> Parameters { get; } = [];

    /// <summary>The operation that declares a method, if its source is in this project.</summary>
    public IOperation? Declaration(IMethodSymbol method) =>
        (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences.FirstOrDefault() is { } reference && compilation.ContainsSyntaxTree(reference.SyntaxTree)
            ? compilation.GetSemanticModel(reference.SyntaxTree).GetOperation(reference.GetSyntax(cancellation), cancellation)
            : null;

    /// <summary>A field, property or constructor parameter as a constant of the formula, or null if the operation reads none.</summary>
    public Term? Parameter(IOperation operation)
    {
        bool isFlag = operation.Type?.SpecialType == SpecialType.System_Boolean;
        if (Path(operation) is not { } path || !(isFlag || operation.Type?.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Double))
            return null;

        string code = isFlag ? $"{path} ? 1 : 0" : $"(double){path}";
        if (!Parameters.Contains(code))
            Parameters.Add(code);

        var input = Graph.Input(Formula.ParameterName(Parameters.IndexOf(code)));
        return isFlag ? input > input.Of(0) : input;
    }

    private string? Path(IOperation? operation) => operation switch
    {
        IInstanceReferenceOperation => "this",
        IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } read => "@" + read.Parameter.Name,
        IPropertyReferenceOperation { Arguments.IsEmpty: false } => null,
        IMemberReferenceOperation { Member: IFieldSymbol or IPropertySymbol } read when compilation.IsSymbolAccessibleWithin(read.Member, host) =>
            (read.Member.IsStatic ? read.Member.ContainingType.FullName() : Path(read.Instance)) is { } owner ? $"{owner}.{read.Member.Name.Escaped()}" : null,
        IArrayElementReferenceOperation { Indices: [{ ConstantValue.Value: int index }] } read =>
            Path(read.ArrayReference) is { } array ? FormattableString.Invariant($"{array}[{index}]") : null,
        _ => null,
    };
}
