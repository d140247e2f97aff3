using System.Collections.Immutable;
using System.Text;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Copies C# into a form that means the same in the generated file, which lacks the user's using directives and locals.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="excerpt">What is copied.</param>
/// <param name="locals">Gives the text for what the excerpt uses from around it.</param>
/// <param name="piece">The excerpt's operation, or one of its local functions.</param>
internal sealed partial class Speller(Reader reader, Excerpt excerpt, CopiedLocals locals, IOperation piece)
{
    private readonly SemanticModel _model = piece.SemanticModel!;
    private readonly bool _declaresNames = excerpt.NeedsNames;

    /// <summary>The text for the operands that have been read apart.</summary>
    public Dictionary<SyntaxNode, string> Apart { get; } = [];

    /// <summary>Whether the nearest <c>checked</c> or <c>unchecked</c> around an operation is the former, if there is any.</summary>
    public static bool? IsChecked(IOperation operation) =>
        operation.Syntax.Ancestors().FirstOrDefault(static outer => outer is CheckedStatementSyntax or CheckedExpressionSyntax)?
            .GetFirstToken().IsKind(SyntaxKind.CheckedKeyword);

    public static Refusal Hidden(Reader reader, SyntaxNode place, string name) => new(
        place,
        $"the code is inlined into '{reader.Project.Host.Name}', which cannot see '{name}'. Make that internal, or pass its value as an argument");

    /// <summary>Names what must be opened for a member to be seen, which may be a type and not the member itself.</summary>
    public static Refusal Hidden(Reader reader, SyntaxNode place, ISymbol member)
    {
        var type = member is IFieldSymbol or IMethodSymbol ? Assignments.TypeOf(member) : (member as IPropertySymbol)?.Type;
        var hidden = new[] { member.ContainingType, type.Element() ?? type }.FirstOrDefault(one => one is not null && !reader.Project.CanName(one));
        var named = member switch
        {
            IMethodSymbol { AssociatedSymbol: { } associated } => associated,
            IMethodSymbol { MethodKind: MethodKind.Constructor } => member.ContainingType,
            _ => member,
        };
        return Hidden(reader, place, hidden?.Name ?? (member as IFieldSymbol)?.UserName() ?? named.Name);
    }

    public string Spell(SyntaxNode node)
    {
        var text = new StringBuilder();
        Append(text, node);
        return text.ToString().Trim();
    }

    private void Append(StringBuilder text, SyntaxNode node)
    {
        if (node is QueryExpressionSyntax)
            reader.Project.Usings.Add("using global::System.Linq;");

        if ((Apart.TryGetValue(node, out string? hole) ? hole : Replace(node)) is { } other)
        {
            text.Append(node.HasLeadingTrivia ? " " : "").Append(other).Append(node.HasTrailingTrivia ? " " : "");
            return;
        }

        if (node is ExpressionSyntax or PatternSyntax or CommonForEachStatementSyntax)
            Admit(node);

        foreach (var child in node.ChildNodesAndTokens())
        {
            if (child.AsNode() is not { } inner)
                Append(text, child.AsToken());
            else if (node is InterpolationSyntax filled && inner == filled.Expression)
                text.Append('(').Append(Spell(inner)).Append(')');
            else
                Append(text, inner);
        }
    }

    private void Append(StringBuilder text, SyntaxToken token)
    {
        if (token.IsKind(SyntaxKind.IdentifierToken) && _declaresNames)
            reader.Project.Reserved.Add(token.ValueText);

        if (token.Text.Any(static letter => letter is >= '\u0001' and <= Template.LineBreak))
            throw new NotDifferentiableException(token.Parent!, "this text holds a control character. Write that as an escape, such as \\u0001");

        bool needsSpace = token.HasLeadingTrivia && text.Length > 0 && text[^1] != ' ';
        text.Append(needsSpace ? " " : "").Append(token.Text).Append(token.HasTrailingTrivia ? " " : "");
    }

    /// <summary>The text of a node that would mean something else as it stands.</summary>
    private string? Replace(SyntaxNode node) => node switch
    {
        AttributeListSyntax => "",
        ThisExpressionSyntax self => Receiver(self, locals.Self(), reader.Scope.This.Type!, Assignments.IsReadOnlyMember(reader.Scope.Member)),
        BaseExpressionSyntax parent => Base(parent),
        InvocationExpressionSyntax call => Call(call),
        BaseObjectCreationExpressionSyntax creation => Construction(creation),
        ArgumentListSyntax arguments when Omitted(arguments, withDefaults: false).Any() => $"({string.Join(", ", Arguments(arguments))})",
        MemberBindingExpressionSyntax or ElementBindingExpressionSyntax => Bound((ExpressionSyntax)node),
        StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax or CollectionExpressionSyntax => OffStack(node),
        IdentifierNameSyntax { IsVar: true } => null,
        NameSyntax or MemberAccessExpressionSyntax or FieldExpressionSyntax => Length(node) ?? Name((ExpressionSyntax)node),
        _ => null,
    };

    private NotDifferentiableException Hidden(SyntaxNode place, string name) => new(Hidden(reader, place, name));

    private NotDifferentiableException Hidden(SyntaxNode place, ISymbol member) => new(Hidden(reader, place, member));

    /// <summary>The length of an array or a span whose elements plain code cannot see.</summary>
    private string? Length(SyntaxNode node)
    {
        if (node is not MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" }
            || _model.GetOperation(node) is not IPropertyReferenceOperation { Instance: var owner } read
            || !Excerpt.IsLengthOfLocal(read)
            || !reader.Scope.ShapeOf(owner!).IsLive
            || Assignments.LocalOf(owner) is not { } local
            || Excerpt.Declares(piece, local)
            || excerpt.Assigned.Contains(local))
        {
            return null;
        }

        return reader.Read(owner!) is View view ? locals.Keep(view.Length, reader.Project.Integer) : null;
    }

    /// <summary>What follows a <c>?.</c> that has been read by its rule starts from the value before that.</summary>
    private string? Bound(ExpressionSyntax binding)
    {
        var access = binding.Ancestors().OfType<ConditionalAccessExpressionSyntax>().First(outer => outer.WhenNotNull.Contains(binding));
        if (piece.Syntax.Contains(access))
            return null;

        var type = reader.Resolve(_model.GetTypeInfo(access.Expression).Type!).Underlying();
        string rest = binding is MemberBindingExpressionSyntax member
            ? "." + Spell(member.Name)
            : Spell(((ElementBindingExpressionSyntax)binding).ArgumentList);
        return locals.Keep(reader.Subjects.Peek().Get(), type) + rest;
    }

    /// <summary>Generated code runs in a loop over the rows, where the stack would only grow.</summary>
    private string? OffStack(SyntaxNode node)
    {
        var type = _model.GetTypeInfo(node).ConvertedType;
        static bool IsFunction(SyntaxNode outer) => outer is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax;
        bool hasOwnFrame = piece != excerpt.Operation || node.Ancestors().TakeWhile(piece.Syntax.Contains).Any(IsFunction);
        if (!type.IsSpan() || hasOwnFrame)
            return null;

        string span = TypeName(node, type!), element = TypeName(node, type.Element()!);
        var items = node switch
        {
            StackAllocArrayCreationExpressionSyntax allocation => allocation.Initializer?.Expressions.Select(Spell),
            ImplicitStackAllocArrayCreationExpressionSyntax allocation => allocation.Initializer.Expressions.Select(Spell),
            _ => ((CollectionExpressionSyntax)node).Elements.Select(Spell),
        };
        if (items is not null)
            return $"(({span})({element}[])[{string.Join(", ", items)}])";

        // One buffer serves all runs of this place, unless an earlier run's may still be in use.
        string length = Spell(((ArrayTypeSyntax)((StackAllocArrayCreationExpressionSyntax)node).Type).RankSpecifiers[0].Sizes[0]);
        bool isRepeated = reader.Code.Home is not null || node.Ancestors().Any(MayRepeat);
        return isRepeated ? $"(({span})new {element}[{length}])" : $"{Template.Local("work")}.Buffer<{element}>({reader.NextBuffer()}, {length})";
    }

    private static bool MayRepeat(SyntaxNode node) =>
        node is ForStatementSyntax or CommonForEachStatementSyntax or WhileStatementSyntax or DoStatementSyntax or LabeledStatementSyntax;
}
