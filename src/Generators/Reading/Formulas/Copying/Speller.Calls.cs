using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// Calls, whose meaning depends on the file that they stand in.
internal sealed partial class Speller
{
    private string? Call(InvocationExpressionSyntax call)
    {
        if (_model.GetConstantValue(call) is { Value: string name })
            return Literals.Typed(name, "string");

        if (_model.GetOperation(call) is not IInvocationOperation operation)
            return null;

        if (Dispatch.IsOmitted(operation))
            return "global::System.GC.KeepAlive(null)";

        // Each call that its own file leaves out is left out here, so a symbol can be defined for all.
        if (Dispatch.OwnSymbol(operation) is { } symbol)
            reader.Project.Usings.Add($"#define {symbol}");

        var method = reader.Scope.Types.Member(operation.TargetMethod);
        if (method.MethodKind != MethodKind.Ordinary || call.Expression is MemberBindingExpressionSyntax || IsOwn(method.ContainingType))
            return null;

        bool isExtension = method.ContainingType.IsExtension
            || _model.GetSymbolInfo(call).Symbol is IMethodSymbol { MethodKind: MethodKind.ReducedExtension };
        if (!reader.Project.CanName(method))
        {
            string[] receiver = isExtension && call.Expression is MemberAccessExpressionSyntax owner ? [Spell(owner.Expression)] : [];
            string accessor = Accessor(call, method);
            string[] passed = [Owner(call.Expression, method), .. receiver, .. Arguments(call.ArgumentList, withDefaults: true)];
            return $"{accessor}({string.Join(", ", passed)})";
        }

        return isExtension && call.Expression is MemberAccessExpressionSyntax access
            ? StaticForm(access, method, Arguments(call.ArgumentList))
            : null;
    }

    /// <summary>An extension member as the static method that it is, which no other extension in scope can outrank.</summary>
    private string? StaticForm(MemberAccessExpressionSyntax access, IMethodSymbol method, IEnumerable<string> arguments)
    {
        if (access.Expression.DescendantNodesAndSelf().Any(part => part is MemberBindingExpressionSyntax or ElementBindingExpressionSyntax
            && !access.Contains(part.FirstAncestorOrSelf<ConditionalAccessExpressionSyntax>())))
        {
            return null;
        }

        var block = method.ContainingType.IsExtension ? method.ContainingType : null;
        ITypeSymbol[] types = [.. block?.TypeArguments ?? [], .. method.TypeArguments];
        string typeList = types.Length > 0 && types.All(reader.Project.CanName) ? $"<{string.Join(", ", types.Select(reader.Name))}>" : "";
        if ((block is null ? method.Parameters[0] : method.IsStatic ? null : block.ExtensionParameter) is { } receiver)
        {
            bool needsCast = receiver.RefKind == RefKind.None && reader.Project.CanName(receiver.Type)
                && !receiver.Type.IsSame(_model.GetTypeInfo(access.Expression).Type);
            string given = Spell(access.Expression);
            string modifier = receiver.RefKind == RefKind.Ref ? "ref " : "";
            arguments = arguments.Prepend(needsCast ? $"({reader.Name(receiver.Type)})({given})" : modifier + given);
        }

        string home = TypeName(access, block?.ContainingType ?? method.ContainingType);
        return $"{home}.{method.Name.Escaped()}{typeList}({string.Join(", ", arguments)})";
    }

    private string? Construction(BaseObjectCreationExpressionSyntax creation)
    {
        if (_model.GetSymbolInfo(creation).Symbol is not IMethodSymbol declared || IsOwn(declared.ContainingType))
            return null;

        var constructor = reader.Scope.Types.Member(declared);
        if (reader.Project.CanName(constructor))
            return null;

        return creation is { Initializer: null, ArgumentList: { } arguments } && reader.Project.Accessors.For(constructor) is { } accessor
            ? $"{accessor}({string.Join(", ", Arguments(arguments, withDefaults: true))})"
            : throw Hidden(creation, constructor);
    }

    private IEnumerable<string> Arguments(ArgumentListSyntax arguments, bool withDefaults = false) =>
        [.. arguments.Arguments.Select(Spell), .. Omitted(arguments, withDefaults)];

    /// <summary>The arguments that the compiler fills with the caller's name, line or text, and for an accessor all that it fills.</summary>
    private IEnumerable<string> Omitted(ArgumentListSyntax arguments, bool withDefaults) =>
        from argument in _model.GetOperation(arguments.Parent!)?.ChildOperations.OfType<IArgumentOperation>() ?? []
        where argument is { ArgumentKind: ArgumentKind.DefaultValue, Parameter: { } parameter }
            && (withDefaults || parameter.GetAttributes().Any(IsAboutCaller))
        let given = argument.Value.DescendantsAndSelf().FirstOrDefault(static part => part is { ConstantValue.Value: not null, Type: not null })
        let value = given is null ? "default" : Literals.Typed(given.ConstantValue.Value, given.Type!.FullName())
        select $"{argument.Parameter!.Name.Escaped()}: {value}";

    private static bool IsAboutCaller(AttributeData attribute) =>
        attribute.AttributeClass?.Name.StartsWith("Caller", StringComparison.Ordinal) == true;

    private static bool IsOfUserOrExtension(ISymbol member) =>
        member.IsInSource() || member is IMethodSymbol { IsExtensionMethod: true } || member.ContainingType.IsExtension;

    /// <summary>Checks and imports the members that a node uses without naming them, such as an indexer or an operator.</summary>
    private void Admit(SyntaxNode node)
    {
        var operation = node is NameSyntax or LiteralExpressionSyntax ? null : _model.GetOperation(node);
        ISymbol?[] used = operation switch
        {
            null => [],
            IForEachLoopOperation => [_model.GetForEachStatementInfo((CommonForEachStatementSyntax)node).GetEnumeratorMethod],
            IDeconstructionAssignmentOperation when node is AssignmentExpressionSyntax parts => [_model.GetDeconstructionInfo(parts).Method],
            IRecursivePatternOperation pattern => [pattern.DeconstructSymbol as IMethodSymbol],
            IObjectOrCollectionInitializerOperation list =>
                [.. list.Initializers.OfType<IInvocationOperation>().Select(static add => add.TargetMethod)],
            IPropertyReferenceOperation { Property: { IsIndexer: true } indexer } =>
                [excerpt.IsWritten(node) ? Properties.Setter(indexer) ?? (ISymbol)indexer : indexer],
            _ => [Operators.MethodOf(operation)],
        };
        foreach (var member in used.OfType<ISymbol>().Where(IsOfUserOrExtension))
        {
            if (!IsOwn(member.ContainingType) && !reader.Project.CanName(reader.Scope.Types.Member(member)))
                throw Hidden(node, member.Name);

            Import(member);
        }
    }

    private void Import(ISymbol member)
    {
        var owner = member is IMethodSymbol { IsExtensionMethod: true } ? member.ContainingType
            : member.ContainingType is { IsExtension: true } block ? block.ContainingType
            : null;
        if (owner is not null)
            reader.Project.Usings.Add($"using static {owner.FullName()};");
    }
}
