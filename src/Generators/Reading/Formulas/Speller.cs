using System.Text;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Copies C# into a form that means the same in the generated file, which lacks the user's using directives and locals.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="excerpt">What is copied.</param>
/// <param name="local">Gives the text for a local or a parameter from outside the excerpt, or for the receiver if given null.</param>
/// <param name="part">Gives the text for an expression that is read apart, or null to have it copied.</param>
internal sealed class Speller(Reader reader, Excerpt excerpt, Func<ISymbol?, string> local, Func<ExpressionSyntax, string?> part)
{
    private readonly SemanticModel _model = excerpt.Operation.SemanticModel!;
    private readonly StringBuilder _text = new();

    public string Spell(SyntaxNode node)
    {
        _text.Clear();
        Append(node);
        return _text.ToString().Trim();
    }

    /// <summary>Whether the name is looked up in something before it, and not in the scope.</summary>
    private static bool IsQualified(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Name == name,
        QualifiedNameSyntax qualified => qualified.Right == name,
        AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax list } assignment =>
            assignment.Left == name && list.Kind() is SyntaxKind.ObjectInitializerExpression or SyntaxKind.WithInitializerExpression,
        var parent => parent is MemberBindingExpressionSyntax or BaseExpressionColonSyntax or NameEqualsSyntax
            || name.Ancestors().OfType<ExpressionColonSyntax>().Any(),
    };

    private void Append(SyntaxNode node)
    {
        if (node is QueryExpressionSyntax)
            reader.Project.Usings.Add("using global::System.Linq;");

        if (node is ExpressionSyntax expression && (part(expression) ?? Replace(expression)) is { } text)
        {
            _text.Append(node.HasLeadingTrivia ? " " : "").Append(text).Append(node.HasTrailingTrivia ? " " : "");
            return;
        }

        foreach (var child in node.ChildNodesAndTokens())
        {
            if (child.AsNode() is not { } inner)
                Append(child.AsToken());
            else if (node is InterpolationSyntax hole && inner == hole.Expression)
                _text.Append('(').Append(Nested(inner)).Append(')');
            else
                Append(inner);
        }
    }

    private void Append(SyntaxToken token)
    {
        if (token.IsKind(SyntaxKind.IdentifierToken) && excerpt.NeedsNames)
            reader.Project.Reserved.Add(token.ValueText);

        bool needsSpace = token.HasLeadingTrivia && _text.Length > 0 && _text[^1] != ' ';
        _text.Append(needsSpace ? " " : "").Append(token.Text).Append(token.HasTrailingTrivia ? " " : "");
    }

    private string Nested(SyntaxNode node) => new Speller(reader, excerpt, local, part).Spell(node);

    private string? Replace(ExpressionSyntax node) => node switch
    {
        ThisExpressionSyntax => Self(),
        BaseExpressionSyntax => throw Hidden(node, "base"),
        InvocationExpressionSyntax when _model.GetConstantValue(node) is { Value: string name } => Literals.Typed(name, "string"),
        StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax or CollectionExpressionSyntax =>
            Heap(node),
        _ when reader.Choices.IsThorough && Accessed(node) is { } access => access,
        IdentifierNameSyntax { IsVar: true } or PredefinedTypeSyntax => null,
        NameSyntax or MemberAccessExpressionSyntax => Name(node, _model.GetSymbolInfo(node).Symbol),
        _ => null,
    };

    /// <summary>A read or a call, through an accessor, of a member that the model cannot see.</summary>
    private string? Accessed(ExpressionSyntax node)
    {
        var call = node as InvocationExpressionSyntax;
        var name = call?.Expression ?? node;
        if (!(name is MemberAccessExpressionSyntax || (name is IdentifierNameSyntax simple && !IsQualified(simple))))
            return null;

        var member = _model.GetSymbolInfo(name).Symbol;
        bool isHidden = member switch
        {
            IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } =>
                call is null && reader.Frame.Receiver is not null && reader.Frame.Find(member) is null,
            IMethodSymbol { MethodKind: MethodKind.Ordinary } => call is not null && !reader.Project.CanName(member),
            IFieldSymbol { IsConst: false } or IPropertySymbol => call is null && !reader.Project.CanName(member),
            _ => false,
        };
        if (!isHidden || excerpt.Writes(node) || reader.Project.Accessors.For(member!) is not { } accessor)
            return null;

        string owner = member!.IsStatic ? "default" : name is MemberAccessExpressionSyntax access ? Nested(access.Expression) : Self();
        return $"{accessor}({string.Join(", ", (call?.ArgumentList.Arguments.Select(Nested) ?? []).Prepend(owner))})";
    }

    private string Self() => reader.Frame.Receiver is null ? "this" : local(null);

    private string? Name(ExpressionSyntax node, ISymbol? symbol)
    {
        if (symbol is IFieldSymbol { HasConstantValue: true } constant && !reader.Project.CanName(constant))
            return Literals.Typed(constant.ConstantValue, reader.Nameable(constant.Type).FullName());

        if (symbol is ILocalSymbol { HasConstantValue: true } fixedLocal && !excerpt.Declares(fixedLocal))
            return Literals.Typed(fixedLocal.ConstantValue, reader.Nameable(fixedLocal.Type).FullName());

        bool isMember = symbol is IFieldSymbol or IPropertySymbol or IEventSymbol
            or IMethodSymbol { MethodKind: not MethodKind.LocalFunction };
        bool isOwnType = symbol is ITypeSymbol named && IsOwn(named);
        bool needsAccess = (isMember || symbol is ITypeSymbol) && !isOwnType && symbol!.ContainingType is not { IsAnonymousType: true };
        if (needsAccess && !reader.Project.CanName(symbol!))
            throw Hidden(node, symbol!.Name);

        if (isMember)
            Import(symbol!);

        return symbol switch
        {
            ITypeSymbol type => type.FullName(),
            _ when node is not SimpleNameSyntax name || IsQualified(name) => null,
            IParameterSymbol when reader.Frame.Find(symbol) is not null && !excerpt.Declares(symbol) => local(symbol),
            IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } =>
                reader.Frame.Receiver is null ? symbol.Name.Escaped() : throw Hidden(node, symbol.Name),
            ILocalSymbol or IParameterSymbol when !excerpt.Declares(symbol) && !symbol.IsImplicitlyDeclared => local(symbol),
            _ when isMember =>
                $"{(symbol!.IsStatic ? symbol.ContainingType.FullName() : Self())}.{symbol.Name.Escaped()}{TypeArguments(node)}",
            _ => null,
        };
    }

    /// <summary>Whether a type is made from a type parameter of the excerpt's.</summary>
    private bool IsOwn(ITypeSymbol type) =>
        type is ITypeParameterSymbol ? excerpt.Declares(type) : type is INamedTypeSymbol named && named.TypeArguments.Any(IsOwn);

    private string TypeArguments(ExpressionSyntax name) => name is GenericNameSyntax generic ? Nested(generic.TypeArgumentList) : "";

    private void Import(ISymbol member)
    {
        // The members of an extension block are in a type without a name.
        var owner = member is IMethodSymbol { MethodKind: MethodKind.ReducedExtension } ? member.ContainingType
            : member.ContainingType is { Name: "", IsAnonymousType: false, IsTupleType: false } block ? block.ContainingType
            : null;
        if (owner is not null)
            reader.Project.Usings.Add($"using static {owner.FullName()};");
    }

    /// <summary>Generated code runs in a loop over the rows, where the stack would only grow.</summary>
    private string? Heap(ExpressionSyntax node)
    {
        var type = _model.GetTypeInfo(node).ConvertedType;
        var enclosing = node.Ancestors().TakeWhile(excerpt.Operation.Syntax.Contains);
        bool hasOwnFrame = enclosing.Any(static outer => outer is AnonymousFunctionExpressionSyntax)
            || !excerpt.Operation.Syntax.Contains(node);
        if (!type.IsSpan() || hasOwnFrame)
            return null;

        string element = type.Element()!.FullName();
        var items = node switch
        {
            StackAllocArrayCreationExpressionSyntax allocation => allocation.Initializer?.Expressions.Select(Nested),
            ImplicitStackAllocArrayCreationExpressionSyntax allocation => allocation.Initializer.Expressions.Select(Nested),
            _ => ((CollectionExpressionSyntax)node).Elements.Select(Nested),
        };
        if (items is not null)
            return $"(({type!.FullName()})({element}[])[{string.Join(", ", items)}])";

        var length = ((ArrayTypeSyntax)((StackAllocArrayCreationExpressionSyntax)node).Type).RankSpecifiers[0].Sizes[0];
        return $"{Template.Local("work")}.Buffer<{element}>({reader.NextBuffer()}, {Nested(length)})";
    }

    private NotDifferentiableException Hidden(SyntaxNode node, string name) => new(
        node.GetLocation(),
        $"the code is inlined into '{reader.Project.Host.Name}', which cannot see '{name}'. "
        + "Make that an internal member, or pass it as an argument");
}
