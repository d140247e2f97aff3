using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What is known while one formula is read: its graph, the values of its locals, and the fields that it uses.</summary>
internal sealed class FormulaScope(INamedTypeSymbol host, Compilation compilation, CancellationToken cancellation)
{
    private readonly Dictionary<Term, string> _codes = [];
    private Term? _reached;

    public Graph Graph { get; } = new();

    public Dictionary<ISymbol, Term> Locals { get; } = new(SymbolEqualityComparer.Default);

    public HashSet<ISymbol> OpenMethods { get; } = new(SymbolEqualityComparer.Default);

    public List<string> Parameters { get; } = [];

    /// <summary>Whether <c>float</c> means rounding. In a formula of floats it stands for the solver's own type.</summary>
    public bool RoundsFloats { get; init; }

    /// <summary>The condition under which C# evaluates what is being read.</summary>
    private Term Reached => _reached ?? Graph.Always;

    /// <summary>The operation that declares a method, if its source is in this project.</summary>
    public IOperation? Declaration(IMethodSymbol method) =>
        (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences.FirstOrDefault() is { } reference && compilation.ContainsSyntaxTree(reference.SyntaxTree)
            ? compilation.GetSemanticModel(reference.SyntaxTree).GetOperation(reference.GetSyntax(cancellation), cancellation)
            : null;

    public bool CanSee(ISymbol symbol) => compilation.IsSymbolAccessibleWithin(symbol, host);

    /// <summary>Reads something that C# evaluates only where the condition holds.</summary>
    public Term Under(Term condition, Func<Term> read)
    {
        var outer = Reached;
        _reached = outer & condition;
        var result = read();
        _reached = outer;
        return result;
    }

    /// <summary>An expression of fields, properties and constructor parameters as an input, or null if the operation is none.</summary>
    public Term? Parameter(IOperation operation)
    {
        bool isFlag = operation.Type?.SpecialType == SpecialType.System_Boolean;
        return (isFlag || IsNumber(operation.Type)) && FixedCode.Of(operation, this) is { } code
            ? Parameter(code, isFlag, mayThrow: !FixedCode.CannotThrow(operation))
            : null;
    }

    public Term Parameter(string code, bool isFlag, bool mayThrow = true)
    {
        string real = isFlag ? $"{code} ? 1 : 0" : $"(double){code}";
        if (!Parameters.Contains(real))
            Parameters.Add(real);

        var input = Graph.Input(Formula.ParameterName(Parameters.IndexOf(real)), mayThrow ? Reached : Graph.Always);
        var term = isFlag ? input > input.Of(0) : input;
        _codes[term] = code;
        return term;
    }

    /// <summary>The code that a parameter was made from, in its own type.</summary>
    public string? CodeOf(Term term) => _codes.TryGetValue(term, out string? code) ? code : null;

    public static bool IsNumber(ITypeSymbol? type) =>
        type is { SpecialType: >= SpecialType.System_SByte and <= SpecialType.System_Double } or { TypeKind: TypeKind.Enum };
}
