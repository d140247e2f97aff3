using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Finds the code of the project's methods, each once, so that an operation is the same object whenever it is met.</summary>
internal sealed class Sources(Compilation compilation, StandIns? standIns, CancellationToken cancellation)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];
    private readonly Dictionary<ISymbol, Callee?> _callees = new(SymbolEqualityComparer.Default);

    /// <summary>A method's source, if this project has it or there is a stand-in for it.</summary>
    public Callee? Of(IMethodSymbol method)
    {
        method = method.OriginalDefinition;
        if (!_callees.TryGetValue(method, out var callee))
        {
            callee = method.ContainingAssembly.IsSame(compilation.Assembly) ? Find(method.PartialImplementationPart ?? method)
                : method is { MethodKind: MethodKind.Constructor, Parameters.IsEmpty: true, ContainingType.IsValueType: true }
                    && StandIns.Covers(method.ContainingType) ? new Callee(method, null)
                : standIns?.Of(method);
            _callees[method] = callee;
        }

        return callee;
    }

    /// <summary>What a read-only field holds for good: its initializer, unless other code of its type assigns it too.</summary>
    public IOperation? FixedValue(IFieldSymbol field)
    {
        bool isFixed = field.IsReadOnly && field.AssociatedSymbol is not IPropertySymbol { SetMethod: not null };
        if (!isFixed || !field.IsInSource() || Initializer(field.OriginalDefinition) is not { } value)
            return null;

        var names = field.ContainingType.DeclaringSyntaxReferences.SelectMany(part => part.GetSyntax(cancellation).DescendantNodes())
            .OfType<IdentifierNameSyntax>()
            .Where(name => name.Identifier.ValueText == field.UserName());
        return names.Any(MayInitialize) ? null : value;

        static bool MayInitialize(SyntaxNode use) => use.Ancestors().Any(static outer =>
            outer is ConstructorDeclarationSyntax or BaseFieldDeclarationSyntax or EqualsValueClauseSyntax { Parent: PropertyDeclarationSyntax }
                or AccessorDeclarationSyntax { RawKind: (int)SyntaxKind.InitAccessorDeclaration });
    }

    /// <summary>Whether the members of a type only read the parameter of its primary constructor that a field keeps.</summary>
    public bool IsNeverAssigned(IFieldSymbol capture) => !capture.Type.IsMutableStruct() && !capture.ContainingType.GetMembers()
        .OfType<IMethodSymbol>()
        .SelectMany(method => Of(method)?.Code ?? [])
        .SelectMany(static code => code.DescendantsAndSelf().SelectMany(Assignments.Of))
        .Any(target => Assignments.Owner(target)?.Name == capture.UserName());

    private Callee? Find(IMethodSymbol method)
    {
        if (method.MethodKind == MethodKind.Constructor)
            return method.ContainingType.IsOwnClass() || method.ContainingType.HasParts() ? Constructor(method) : null;

        var syntax = method.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation);
        var body = (syntax is null ? null : Code(syntax)) switch
        {
            IMethodBodyOperation declared => declared.BlockBody ?? declared.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            var other => other as IBlockOperation,
        };
        if (body is null)
        {
            var backing = (method.AssociatedSymbol as IPropertySymbol)?.BackingField();
            return backing is null ? null : new Callee(method, null) { Backing = backing };
        }

        // An extension member can also be called as a static method, which is another symbol with the same source.
        bool isExtension = syntax!.FirstAncestorOrSelf<TypeDeclarationSyntax>() is ExtensionBlockDeclarationSyntax;
        var declaredAs = isExtension ? body.SemanticModel!.GetEnclosingSymbol(InnerPosition(body), cancellation) as IMethodSymbol : null;
        return new Callee(declaredAs ?? method, body);
    }

    /// <summary>A position inside a body, and outside every lambda in it.</summary>
    private static int InnerPosition(IOperation body) => body.Syntax.SpanStart;

    private Callee? Constructor(IMethodSymbol method)
    {
        var type = method.ContainingType;

        // The constructor that C# gives every struct runs no initializer, and the one that copies a record has no source.
        if (method.IsImplicitlyDeclared && (type.IsValueType || !method.Parameters.IsEmpty))
            return type.IsValueType ? new Callee(method, null) : null;

        var code = method.IsImplicitlyDeclared
            ? null
            : Code(method.DeclaringSyntaxReferences[0].GetSyntax(cancellation)) as IConstructorBodyOperation;
        var chain = code?.Initializer?.DescendantsAndSelf().OfType<IInvocationOperation>().FirstOrDefault();
        var chained = chain?.TargetMethod ?? type.BaseType!.InstanceConstructors.FirstOrDefault(static one => one.Parameters.IsEmpty);
        if (chained is null)
            return null;

        bool isEmpty = !chained.IsInSource() || chained is { IsImplicitlyDeclared: true, ContainingType.IsValueType: true };
        return new Callee(method, code?.BlockBody ?? code?.ExpressionBody)
        {
            Starts = !isEmpty && chained.ContainingType.IsSame(type) ? [] : [.. Starts(method)],
            Chained = isEmpty ? null : chained,
            Chain = isEmpty ? null : chain,
        };
    }

    private IEnumerable<FieldStart> Starts(IMethodSymbol constructor)
    {
        var fields = constructor.ContainingType.Fields();
        foreach (var parameter in constructor.IsPrimary() ? constructor.Parameters : [])
        {
            // A record's positional property is declared by the parameter itself.
            var place = parameter.DeclaringSyntaxReferences[0].GetSyntax(cancellation);
            if ((parameter.CaptureField() ?? Array.Find(fields, field => Declaration(field) == place)) is { } kept)
                yield return new FieldStart(kept, null, parameter);
        }

        foreach (var field in fields)
        {
            if (Initializer(field) is { } value)
                yield return new FieldStart(field, value, null);
        }
    }

    private SyntaxNode? Declaration(IFieldSymbol field) =>
        (field.AssociatedSymbol ?? field).DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation);

    private IOperation? Initializer(IFieldSymbol field)
    {
        var other = (field.AssociatedSymbol as IPropertySymbol)?.PartialImplementationPart?.DeclaringSyntaxReferences[0].GetSyntax(cancellation);
        var clause = new[] { Declaration(field), other }.Where(static one => one is VariableDeclaratorSyntax or PropertyDeclarationSyntax)
            .SelectMany(static one => one!.ChildNodes().OfType<EqualsValueClauseSyntax>())
            .FirstOrDefault();
        return clause is null ? null : (Code(clause) as ISymbolInitializerOperation)?.Value;
    }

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
