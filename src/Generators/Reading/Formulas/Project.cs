using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The compilation as one model sees it, and what its generated file will need.</summary>
internal sealed class Project(INamedTypeSymbol host, Compilation compilation, CancellationToken cancellation)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];

    public INamedTypeSymbol Host => host;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The names that copied code uses, which generated locals must avoid.</summary>
    public SortedSet<string> Reserved { get; } = new(StringComparer.Ordinal);

    /// <summary>The directives that bring its extension methods into scope.</summary>
    public SortedSet<string> Usings { get; } = new(StringComparer.Ordinal);

    public ITypeSymbol ArrayOfDoubles => compilation.CreateArrayTypeSymbol(compilation.GetSpecialType(SpecialType.System_Double));

    public Accessors Accessors => field ??= new(this);

    /// <summary>The statements of a method or an accessor, if its source is in this project.</summary>
    public IOperation? Body(IMethodSymbol method)
    {
        var reference = (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences.FirstOrDefault();
        return (reference is null ? null : Code(reference)) switch
        {
            IMethodBodyOperation declared => declared.BlockBody ?? declared.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            var other => other as IBlockOperation,
        };
    }

    public IOperation? Code(SyntaxReference declaration) => Code(declaration.GetSyntax(cancellation));

    /// <summary>What follows the equals sign of a field or a property.</summary>
    public IOperation? Initializer(SyntaxReference declaration) =>
        declaration.GetSyntax(cancellation).ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault() is { } clause
            ? (Code(clause) as ISymbolInitializerOperation)?.Value
            : null;

    public bool IsHost(ITypeSymbol? type) => SymbolEqualityComparer.Default.Equals(type, host);

    /// <summary>Whether code in another file of the model can name the symbol.</summary>
    public bool CanName(ISymbol symbol) => symbol switch
    {
        IArrayTypeSymbol array => CanName(array.ElementType),
        ITypeParameterSymbol parameter => HostReader.Nesting(host).Contains(parameter.DeclaringType, SymbolEqualityComparer.Default),
        INamedTypeSymbol { IsAnonymousType: true } or INamedTypeSymbol { IsFileLocal: true } or IErrorTypeSymbol => false,
        INamedTypeSymbol { IsUnboundGenericType: false } type when !type.TypeArguments.All(CanName) => false,
        IPointerTypeSymbol or IFunctionPointerTypeSymbol => false,
        _ => compilation.IsSymbolAccessibleWithin(symbol, host) && symbol.ContainingType is not { IsFileLocal: true },
    };

    private IOperation? Code(SyntaxNode node)
    {
        if (!compilation.ContainsSyntaxTree(node.SyntaxTree))
            return null;

        if (!_models.TryGetValue(node.SyntaxTree, out var model))
        {
            model = compilation.GetSemanticModel(node.SyntaxTree);
            _models[node.SyntaxTree] = model;
        }

        return model.GetOperation(node, cancellation);
    }
}
