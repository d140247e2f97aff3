using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A piece of the user's code that will be copied as it is, with the local functions that it calls.</summary>
internal sealed class Excerpt
{
    private readonly List<IOperation> _all;

    public Excerpt(IOperation operation)
    {
        Operation = operation;
        _all = [.. operation.DescendantsAndSelf()];
        for (int index = 0; index < _all.Count; index++)
        {
            var called = (_all[index] as IInvocationOperation)?.TargetMethod ?? (_all[index] as IMethodReferenceOperation)?.Method;
            if (called is not { MethodKind: MethodKind.LocalFunction } || Declares(called))
                continue;

            var function = operation.SemanticModel!.GetOperation(called.DeclaringSyntaxReferences[0].GetSyntax())!;
            Functions.Add(function);
            _all.AddRange(function.DescendantsAndSelf());
        }

        Assigned = Assignments.Targets([operation, .. Functions]);
    }

    public IOperation Operation { get; }

    public List<IOperation> Functions { get; } = [];

    public HashSet<ISymbol> Assigned { get; }

    public bool IsBroken => _all.Exists(NotDifferentiableException.IsBroken);

    public bool HasCalls => _all.Exists(static part => part is IInvocationOperation);

    /// <summary>Whether it only throws or writes a message. Then it may look at what depends on the variables.</summary>
    public bool OnlyReports => Operation is IThrowOperation
        || (Operation is IInvocationOperation { TargetMethod: { ReturnsVoid: true } method } && IsReport(method));

    /// <summary>Whether its locals need their own names, since it declares, assigns, captures or infers names.</summary>
    public bool NeedsNames => Functions.Count > 0 || Assigned.Count > 0 || Operation.Syntax.DescendantNodesAndSelf().Any(static node =>
        node is StatementSyntax or AnonymousFunctionExpressionSyntax or QueryExpressionSyntax or VariableDesignationSyntax
            or TupleExpressionSyntax or AnonymousObjectCreationExpressionSyntax or ArgumentSyntax { RefKindKeyword.RawKind: not 0 });

    /// <summary>The locals that it declares and that later code uses.</summary>
    public IEnumerable<ILocalSymbol> Exports => Assignments.Root(Operation).Descendants()
        .OfType<ILocalReferenceOperation>()
        .Where(use => Declares(use.Local) && !Holds(use.Syntax))
        .Select(static use => use.Local)
        .Distinct<ILocalSymbol>(SymbolEqualityComparer.Default);

    /// <summary>A jump to somewhere outside it.</summary>
    public bool CanJumpOut => JumpsOut(Operation);

    /// <summary>Whether it calls a local function that it is part of. Only the outermost call of that can be copied.</summary>
    public bool IsInOwnFunction => Functions.Exists(function => function.Syntax.Contains(Operation.Syntax));

    public Effect Effect => OnlyReports ? Effect.Reports : IsPure() ? Effect.None : Effect.Unknown;

    public static bool IsReport(IMethodSymbol method) =>
        method.ContainingType.Is("System.Console") || method.ContainingNamespace.ToDisplayString() == "System.Diagnostics"
        || (method.Name.StartsWith("ThrowIf", StringComparison.Ordinal) && method.ContainingNamespace.Name is "System" or "Threading");

    public bool Declares(ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences.FirstOrDefault() is { } reference && Holds(reference.GetSyntax());

    public bool Writes(SyntaxNode target) => _all.SelectMany(Assignments.Of).Any(written => written.Syntax == target);

    private bool Holds(SyntaxNode node) => Operation.Syntax.Contains(node) || Functions.Exists(function => function.Syntax.Contains(node));

    private bool JumpsOut(IOperation operation) => operation switch
    {
        ILocalFunctionOperation or IAnonymousFunctionOperation => false,
        IReturnOperation or IUsingDeclarationOperation => true,
        IBranchOperation { BranchKind: BranchKind.GoTo } jump => !Declares(jump.Target),
        IBranchOperation jump => jump.GetCorrespondingOperation() is not { } target || !Holds(target.Syntax),
        _ => operation.ChildOperations.Any(JumpsOut),
    };

    /// <summary>
    /// An expression that assigns nothing is taken to have no effect, unless its value is an object that it may have made.
    /// </summary>
    private bool IsPure()
    {
        if (Operation is IPatternOperation)
            return true;

        bool assigns = _all.SelectMany(Assignments.Of).Any(target => Frame.LocalOf(target) is not { } local || !Declares(local));
        bool isDiscarded = Operation.Type is null or { SpecialType: SpecialType.System_Void } || Operation.Parent is IExpressionStatementOperation;
        return !assigns && !isDiscarded && (Operation.Type.IsPrimitive() || !_all.Exists(Makes));

        static bool Makes(IOperation part) =>
            part is IInvocationOperation or IObjectCreationOperation or IArrayCreationOperation or ICollectionExpressionOperation
                or IAnonymousFunctionOperation or IAnonymousObjectCreationOperation or IWithOperation or ITypeParameterObjectCreationOperation
            || part is IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] }
            || part.Syntax is StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax;
    }
}
