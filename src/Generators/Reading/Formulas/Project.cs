using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The compilation as one model sees it, and what its generated file will need.</summary>
internal sealed class Project(INamedTypeSymbol host, Compilation compilation, CancellationToken cancellation)
{
    public INamedTypeSymbol Host => host;

    public Compilation Compilation => compilation;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The names that copied code uses, which generated locals must avoid.</summary>
    public SortedSet<string> Reserved { get; } = new(StringComparer.Ordinal);

    /// <summary>The directives that bring its extension members into scope.</summary>
    public SortedSet<string> Usings { get; } = new(StringComparer.Ordinal);

    public ITypeSymbol Flag => compilation.GetSpecialType(SpecialType.System_Boolean);

    public ITypeSymbol Integer => compilation.GetSpecialType(SpecialType.System_Int32);

    public ITypeSymbol Real => compilation.GetSpecialType(SpecialType.System_Double);

    public StandIns StandIns { get; } = new(compilation, cancellation);

    public Sources Sources => field ??= new(compilation, StandIns, cancellation);

    public SlopeRules Slopes { get; } = new(compilation);

    public Dispatch Dispatch { get; } = new(compilation);

    public Structure Structure { get; } = new();

    public Inlining Inlining => field ??= new(this);

    public Accessors Accessors => field ??= new(this);

    /// <summary>The statements of a method or an accessor, if its source is in this project.</summary>
    public IOperation? Body(IMethodSymbol method) => Sources.Of(method)?.Body;

    public bool IsHost(ITypeSymbol? type) => type.IsSame(host);

    /// <summary>Whether code in another file of the model can name the symbol.</summary>
    public bool CanName(ISymbol symbol) => symbol switch
    {
        IArrayTypeSymbol array => CanName(array.ElementType),
        IDynamicTypeSymbol => true,
        ITypeParameterSymbol parameter => HostReader.Nesting(host).Contains(parameter.DeclaringType, SymbolEqualityComparer.Default),
        INamedTypeSymbol { IsAnonymousType: true } or INamedTypeSymbol { IsFileLocal: true } or IErrorTypeSymbol => false,
        INamedTypeSymbol { IsUnboundGenericType: false } type when !type.TypeArguments.All(CanName) => false,
        IPointerTypeSymbol or IFunctionPointerTypeSymbol => false,
        _ when StandIns.Declares(symbol) => false,
        _ => compilation.IsSymbolAccessibleWithin(symbol, host) && symbol.ContainingType is not { IsFileLocal: true },
    };

    /// <summary>Whether generated code can take a struct apart into its fields, and put it together from them.</summary>
    public bool CanAssemble(ITypeSymbol type) =>
        CanName(type) && (type.IsTupleType || type.IsNullable() || (!type.IsRefLikeType && type.Fields().All(CanAssign)));

    private bool CanAssign(IFieldSymbol field) => (CanName(field) && !field.IsReadOnly && field.CanBeReferencedByName) || Accessors.CanReach(field);
}
