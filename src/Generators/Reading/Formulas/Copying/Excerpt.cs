using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A piece of the user's code that will be copied as it is, with the local functions that it calls.</summary>
internal sealed class Excerpt
{
    /// <summary>Each operation of the text, with the piece that it is copied in.</summary>
    private readonly List<(IOperation Part, IOperation Piece)> _parts = [];

    /// <param name="operation">The code.</param>
    /// <param name="apart">Its operands that are evaluated beforehand, and so are not in the text.</param>
    public Excerpt(IOperation operation, IEnumerable<IOperation>? apart = null)
    {
        Operation = operation;
        Add(operation, operation, [.. apart ?? []]);
        for (int index = 0; index < _parts.Count; index++)
        {
            var (part, piece) = _parts[index];
            var called = (part as IInvocationOperation)?.TargetMethod ?? (part as IMethodReferenceOperation)?.Method;
            if (called is not { MethodKind: MethodKind.LocalFunction } || Declares(piece, called))
                continue;

            var syntax = called.DeclaringSyntaxReferences[0].GetSyntax();
            if (Functions.Exists(known => known.Syntax == syntax))
                continue;

            Functions.Add(operation.SemanticModel!.GetOperation(syntax)!);
            Add(Functions[^1], Functions[^1], []);
        }
    }

    public IOperation Operation { get; }

    public List<IOperation> Functions { get; } = [];

    public IEnumerable<IOperation> Parts => _parts.Select(static one => one.Part);

    /// <summary>The locals and parameters from outside that it uses.</summary>
    public IEnumerable<ISymbol> FreeLocals => Outside(static part => [part]);

    /// <summary>Those of them that it assigns, or passes by reference.</summary>
    public HashSet<ISymbol> Assigned => field ??= new(Outside(Assignments.Of), SymbolEqualityComparer.Default);

    public bool UsesThis => Parts.Any(static part => part switch
    {
        IParameterReferenceOperation => Assignments.IsCaptured(part),
        { Parent: IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } } => false,
        { Parent: IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } } => false,
        _ => part is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance },
    });

    /// <summary>Whether it assigns anything but its own locals and the members of what it makes.</summary>
    public bool Writes => _parts.Exists(static one => Assignments.Of(one.Part).Any(target => target is not IDiscardOperation
        && !MemberReader.IsOfSubject(target) && !(Assignments.Owner(target) is { } local && Declares(one.Piece, local))));

    public bool HasCalls => Parts.Any(static part => part is IInvocationOperation or IPropertyReferenceOperation or IForEachLoopOperation
        or IImplicitIndexerReferenceOperation or IUsingOperation || Operators.MethodOf(part) is not null);

    public bool IsUnsafe => Parts.Any(static part => part is ISizeOfOperation || part.Type is IPointerTypeSymbol or IFunctionPointerTypeSymbol);

    /// <summary>Whether its locals need their own names, since it declares, assigns, captures or infers names.</summary>
    public bool NeedsNames => Functions.Count > 0 || Assigned.Count > 0 || Parts.Any(static part =>
        part is IAnonymousFunctionOperation or ITupleOperation or IAnonymousObjectCreationOperation
        || part.Syntax is StatementSyntax or ArgumentSyntax { RefKindKeyword.RawKind: not 0 }
        || Declared(part) is not null);

    /// <summary>The locals that it declares and that later code uses.</summary>
    public List<ISymbol> Exports => field ??= FindExports();

    /// <summary>Whether a piece of code holds the declaration of a local, a parameter or a local function.</summary>
    public static bool Declares(IOperation piece, ISymbol symbol) => symbol.Locations.Concat(LambdaOf(symbol)?.Locations ?? [])
        .Any(place => place.SourceTree == piece.Syntax.SyntaxTree && piece.Syntax.Span.Contains(place.SourceSpan));

    /// <summary>Whether it reads the length of a local array or span, which plain code can be told without seeing the elements.</summary>
    public static bool IsLengthOfLocal(IOperation operation) =>
        operation is IPropertyReferenceOperation { Property.Name: "Length", Instance: { } owner }
        && owner.Type.Element() is not null
        && Assignments.LocalOf(owner) is not null;

    /// <summary>Whether a delegate holds nothing but its code.</summary>
    public static bool IsSelfContained(IDelegateCreationOperation creation) =>
        creation.Target is not IMethodReferenceOperation { Instance: not null }
        && new Excerpt(creation) is { UsesThis: false } code
        && !code.FreeLocals.Any();

    /// <summary>Whether a lambda is done with before any local changes: one of .NET's methods runs it, in an expression that assigns none.</summary>
    public static bool EndsAtOnce(IOperation use)
    {
        while (use.Parent is IConversionOperation cast)
            use = cast;

        if (use.Parent is not IArgumentOperation { Parent: IInvocationOperation { TargetMethod: var method } call, Parameter: { } parameter }
            || parameter.OriginalDefinition.Type is ITypeParameterSymbol)
        {
            return false;
        }

        if (Library.IsQuery(method) && method.OriginalDefinition.ReturnType.TypeKind == TypeKind.Interface)
            return parameter.Ordinal == 0 || parameter.Type.TypeKind == TypeKind.Delegate ? EndsAtOnce(call) : false;

        bool isEager = Library.IsQuery(method) || method.ContainingType.IsList() || method.ContainingType.Is("System.Array");
        return isEager && new Excerpt(call).Assigned.Count == 0;
    }

    /// <summary>Whether it passes a local by a read-only reference, which a method can still cast to one that writes.</summary>
    public bool Lends(ISymbol local) => Parts.OfType<IArgumentOperation>()
        .Where(static argument => argument.Parameter?.RefKind is RefKind.In or RefKind.RefReadOnlyParameter)
        .Any(argument => Assignments.Owner(argument.Value).IsSame(local));

    public bool IsWritten(SyntaxNode target) => Parts.SelectMany(Assignments.Of).Any(written => written.Syntax == target);

    /// <summary>The parameters that the compiler gives the clauses of a query have no place of their own.</summary>
    private static ISymbol? LambdaOf(ISymbol symbol) =>
        symbol is IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.AnonymousFunction } lambda } ? lambda : null;

    private static ISymbol? Declared(IOperation part) => part switch
    {
        ILocalReferenceOperation { IsDeclaration: true } declaration => declaration.Local,
        IDeclarationPatternOperation pattern => pattern.DeclaredSymbol,
        IRecursivePatternOperation pattern => pattern.DeclaredSymbol,
        IListPatternOperation pattern => pattern.DeclaredSymbol,
        _ => null,
    };

    private void Add(IOperation part, IOperation piece, HashSet<IOperation> apart)
    {
        if (apart.Contains(part))
            return;

        _parts.Add((part, piece));
        foreach (var child in part is INameOfOperation ? [] : part.ChildOperations.AsEnumerable())
            Add(child, piece, apart);
    }

    private IEnumerable<ISymbol> Outside(Func<IOperation, IEnumerable<IOperation>> variables) => (
        from one in _parts
        from local in variables(one.Part).Select(Assignments.Owner).OfType<ISymbol>()
        where local is not ILocalSymbol { IsConst: true } && (local as IParameterSymbol)?.CaptureField() is null && !Declares(one.Piece, local)
        select local).Distinct(SymbolEqualityComparer.Default);

    private List<ISymbol> FindExports()
    {
        var declared = _parts.Where(one => one.Piece == Operation).Select(static one => Declared(one.Part)).OfType<ISymbol>().ToList();
        if (declared.Count == 0)
            return declared;

        var later = Assignments.Root(Operation).Descendants().OfType<ILocalReferenceOperation>().Where(use => !Operation.Syntax.Contains(use.Syntax));
        return [.. declared.Intersect(later.Select(static use => use.Local), SymbolEqualityComparer.Default)];
    }
}
