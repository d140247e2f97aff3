using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Finds code that changes something of the model's, such as a buffer or a cache. Its rows must then run one at a time.</summary>
internal sealed class SharedWrites(Project project)
{
    /// <summary>The methods of collections that change them and also return a value.</summary>
    private static readonly string[] Mutators = ["Add", "TryAdd", "Remove", "Pop", "TryPop", "Dequeue", "TryDequeue", "MoveNext"];

    private readonly HashSet<string> _seen = [];

    /// <summary>The first such write in a method or in what it calls, as far as their source shows.</summary>
    public IOperation? Find(IMethodSymbol method) => Find(method, [], isOnModel: true);

    /// <param name="method">The method.</param>
    /// <param name="shared">The positions of the arguments that refer to the model's objects.</param>
    /// <param name="isOnModel">Whether the receiver does.</param>
    private IOperation? Find(IMethodSymbol method, int[] shared, bool isOnModel)
    {
        if (!_seen.Add($"{method.ToDisplayString()} {string.Join(",", shared)} {isOnModel}") || project.Body(method) is not { } body)
            return null;

        var aliases = new HashSet<ISymbol>(shared.Select(position => method.Parameters[position]), SymbolEqualityComparer.Default);
        foreach (var operation in body.Descendants())
        {
            if (operation is IVariableDeclaratorOperation { Symbol: var symbol, Initializer.Value: var first }
                && IsShared(first) && Refers(symbol))
            {
                aliases.Add(symbol);
            }

            if (operation.Parent is not IObjectOrCollectionInitializerOperation && Writes(operation))
                return operation;

            if (Callee(operation) is { } write)
                return write;
        }

        return null;

        bool IsShared(IOperation? value) => value switch
        {
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => isOnModel,
            IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } => isOnModel,
            IMemberReferenceOperation member => member.Instance is null || IsShared(member.Instance),
            IArrayElementReferenceOperation element => IsShared(element.ArrayReference),
            IImplicitIndexerReferenceOperation element => IsShared(element.Instance),
            IConversionOperation cast => IsShared(cast.Operand),
            IInvocationOperation { TargetMethod.Name: "AsSpan" or "Slice" } slice => IsShared(slice.Instance ?? slice.Arguments[0].Value),
            _ => Frame.LocalOf(value) is { } local && aliases.Contains(local),
        };

        bool Writes(IOperation operation) => operation switch
        {
            IArgumentOperation { Parent: IInvocationOperation call } when IsSafe(call.TargetMethod) => false,
            IVariableDeclaratorOperation => false,
            IInvocationOperation call => project.Body(call.TargetMethod.OriginalDefinition) is null && !IsSafe(call.TargetMethod)
                && MayMutate(call) && Destinations(call).Any(IsShared),
            _ => Assignments.Of(operation).Any(target => IsShared(target) && (Frame.LocalOf(target) is not { } local || IsStorage(local))),
        };

        IOperation? Callee(IOperation operation) => operation switch
        {
            IInvocationOperation { TargetMethod.MethodKind: not MethodKind.LocalFunction } call => Find(
                call.TargetMethod.OriginalDefinition,
                [.. call.Arguments.Where(one => Refers(one.Parameter!) && IsShared(one.Value))
                    .Select(static one => one.Parameter!.Ordinal)],
                IsShared(call.Instance)),
            IPropertyReferenceOperation { Property.OriginalDefinition.GetMethod: { } getter } read =>
                Find(getter, [], IsShared(read.Instance)),
            _ => null,
        };
    }

    private static bool IsSafe(IMethodSymbol method) => Excerpt.IsReport(method)
        || method.ContainingNamespace.ToDisplayString() is "System.Threading" or "System.Collections.Concurrent";

    private static bool MayMutate(IInvocationOperation call) => call.TargetMethod.ReturnsVoid
        || (Mutators.Contains(call.TargetMethod.Name) && call.Instance?.Type is { IsReferenceType: true });

    /// <summary>Whether a copy of the value leads to the same memory.</summary>
    private static bool Refers(ISymbol local) =>
        IsStorage(local) || Frame.TypeOf(local) is { IsReferenceType: true } or { IsRefLikeType: true };

    /// <summary>Whether assigning the local itself writes to something else.</summary>
    private static bool IsStorage(ISymbol local) => local is ILocalSymbol { RefKind: RefKind.Ref }
        or IParameterSymbol { RefKind: RefKind.Ref or RefKind.Out }
        or IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } };

    /// <summary>What a library's method without a result may be there to change.</summary>
    private static IEnumerable<IOperation?> Destinations(IInvocationOperation call)
    {
        var arguments = call.Arguments.Where(static one => one.Parameter is { } parameter && Refers(parameter)
            && !parameter.Type.Is("System.ReadOnlySpan")
            && !parameter.Name.StartsWith("source", StringComparison.Ordinal) && parameter.Name != "src");
        return call.TargetMethod.Name switch
        {
            "CopyTo" => [call.Arguments.LastOrDefault(static one => Refers(one.Parameter!))?.Value],
            _ when call.Instance is not null => [call.Instance],
            _ => arguments.Select(static one => (IOperation?)one.Value),
        };
    }
}
