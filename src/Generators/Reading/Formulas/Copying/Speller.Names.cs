using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Reading.Formulas;

// Names of types, locals and members.
internal sealed partial class Speller
{
    /// <summary>Whether the name is looked up in something before it, and not in the scope.</summary>
    private static bool IsQualified(SimpleNameSyntax name) => name.FirstAncestorOrSelf<ExpressionColonSyntax>() is not null || name.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Name == name,
        QualifiedNameSyntax qualified => qualified.Right == name,
        AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax list } assignment =>
            assignment.Left == name && list.Kind() is SyntaxKind.ObjectInitializerExpression or SyntaxKind.WithInitializerExpression,
        var parent => parent is MemberBindingExpressionSyntax or BaseExpressionColonSyntax or NameEqualsSyntax,
    };

    private string? Name(ExpressionSyntax node)
    {
        var symbol = _model.GetSymbolInfo(node).Symbol;
        bool isQualified = node is SimpleNameSyntax name ? IsQualified(name) : node.FirstAncestorOrSelf<ExpressionColonSyntax>() is not null;
        return symbol switch
        {
            null or IMethodSymbol { MethodKind: MethodKind.LocalFunction } => null,
            _ when Constructs.Of(symbol.Kind) == Treatment.Unknown => throw new NotDifferentiableException(Refusals.Unknown(piece)),
            ITypeSymbol type => TypeName(node, type),
            ILocalSymbol or IParameterSymbol when isQualified || Excerpt.Declares(piece, symbol) => null,
            ILocalSymbol { HasConstantValue: true } constant => Literals.Typed(constant.ConstantValue, TypeName(node, constant.Type)),
            IParameterSymbol parameter when parameter.CaptureField() is { } field => Captured(node, field),
            ILocalSymbol or IParameterSymbol => Receiver(node, locals.Name(symbol), Assignments.TypeOf(symbol), Assignments.IsReadOnly(symbol)),
            IFieldSymbol { HasConstantValue: true } constant when !reader.Project.CanName(constant) =>
                Literals.Typed(constant.ConstantValue, TypeName(node, constant.Type)),
            IFieldSymbol or IPropertySymbol or IEventSymbol or IMethodSymbol => Member(node, symbol, isQualified),
            _ => null,
        };
    }

    private string TypeName(SyntaxNode place, ITypeSymbol type)
    {
        type = reader.Resolve(type);
        return IsOwn(type) || reader.Project.CanName(type) ? type.FullName() : throw Hidden(place, type.Name);
    }

    /// <summary>Whether a type is one that the copied text declares too: a type parameter of its own, or an anonymous type.</summary>
    private bool IsOwn(ITypeSymbol type) => type switch
    {
        ITypeParameterSymbol => Excerpt.Declares(piece, type),
        IArrayTypeSymbol array => IsOwn(array.ElementType),
        IPointerTypeSymbol pointer => IsOwn(pointer.PointedAtType) || reader.Project.CanName(pointer.PointedAtType),
        _ => type is INamedTypeSymbol named && (named.IsAnonymousType || named.TypeArguments.Any(IsOwn)),
    };

    /// <summary>A read-only struct gives each member a copy of itself, which its stand-in must do too.</summary>
    private string Receiver(ExpressionSyntax node, string text, ITypeSymbol type, bool isReadOnly) =>
        isReadOnly && node.Parent is MemberAccessExpressionSyntax access && access.Expression == node ? Copy(access, text, type) : text;

    private string Copy(ExpressionSyntax member, string owner, ITypeSymbol type) =>
        reader.Resolve(type).IsMutableStruct() && _model.GetSymbolInfo(member).Symbol is not IFieldSymbol
            ? $"(({TypeName(member, type)}){owner})"
            : owner;

    private string Self(ExpressionSyntax member) =>
        Assignments.IsReadOnlyMember(reader.Scope.Member) ? Copy(member, locals.Self(), reader.Scope.This.Type!) : locals.Self();

    /// <summary>A parameter of a primary constructor. Only the model's own has a name here.</summary>
    private string Captured(ExpressionSyntax node, IFieldSymbol field)
    {
        string text = reader.Frame.Self == reader.Model
            ? field.UserName().Escaped()
            : $"{Accessor(node, reader.Scope.Types.Member(field))}({locals.Self()})";
        return Receiver(node, text, field.Type, field.ContainingType.IsValueType && Assignments.IsReadOnlyMember(reader.Scope.Member));
    }

    private string Base(BaseExpressionSyntax parent) => _model.GetSymbolInfo(parent.Parent!).Symbol is { } member && !member.IsOverridable()
        ? $"(({TypeName(parent, member.ContainingType)}){locals.Self()})"
        : throw Hidden(parent, "base");

    private string? Member(ExpressionSyntax node, ISymbol declared, bool isQualified)
    {
        var member = reader.Scope.Types.Member(declared);
        if (IsOwn(member.ContainingType))
            return null;

        if (isQualified)
        {
            // The name of a member access has been seen with its owner.
            if (node.Parent is not MemberAccessExpressionSyntax && HiddenPart(node, member) is not null)
                throw Hidden(node, member.Name);

            Import(member);
            return null;
        }

        var access = node as MemberAccessExpressionSyntax;
        if (HiddenPart(node, member) is { } hidden)
        {
            if (member is IMethodSymbol { IsStatic: true } group && group.Parameters.All(static parameter => parameter.RefKind == RefKind.None))
                return Forwarder(node, group);

            string reached = $"{Accessor(node, hidden)}({Owner(node, member)})";
            bool isMethod = member is IMethodSymbol || hidden is IMethodSymbol { ReturnsVoid: true };
            return isMethod ? throw Hidden(node, member) : Receiver(node, reached, Assignments.TypeOf(hidden), IsReadOnly(node, member));
        }

        if (member is IPropertySymbol { ContainingType.IsExtension: true, GetMethod: { } getter } && !excerpt.IsWritten(node) && access is not null)
            return StaticForm(access, getter, []);

        if (access is not null)
            return Constrained(access, member, declared);

        string arguments = node is GenericNameSyntax generic ? Spell(generic.TypeArgumentList) : "";
        return $"{(member.IsStatic ? TypeName(node, member.ContainingType) : Self(node))}.{member.Name.Escaped()}{arguments}";
    }

    /// <summary>A lambda in place of a method group that generated code cannot see.</summary>
    private string Forwarder(ExpressionSyntax node, IMethodSymbol method)
    {
        static string Name(IParameterSymbol parameter) => Template.Local("given " + parameter.Name);
        var parameters = method.Parameters.Select(parameter => $"{TypeName(node, parameter.Type)} {Name(parameter)}");
        var passed = method.Parameters.Select(Name).Prepend("default");
        return $"(({string.Join(", ", parameters)}) => {Accessor(node, method)}({string.Join(", ", passed)}))";
    }

    private bool IsReadOnly(ExpressionSyntax node, ISymbol member) =>
        member is IPropertySymbol || (_model.GetOperation(node) is { } read && Assignments.IsReadOnly(read, reader.Scope.Member));

    /// <summary>The field or the method that a use of a member comes to, if generated code cannot use it by name.</summary>
    private ISymbol? HiddenPart(ExpressionSyntax node, ISymbol member)
    {
        var project = reader.Project;
        bool isInitializer = node.Parent is AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax }
            && node is SimpleNameSyntax name && IsQualified(name);
        if (member is not IPropertySymbol property)
        {
            bool isLocked = member is IFieldSymbol { IsReadOnly: true } && !isInitializer && excerpt.IsWritten(node);
            return isLocked || !project.CanName(member) || node is FieldExpressionSyntax ? member : null;
        }

        var (getter, setter) = (Properties.Getter(property), Properties.Setter(property));
        bool canSet = setter is not null && project.CanName(setter) && (isInitializer || !setter.IsInitOnly);
        if (!canSet && property.RefKind == RefKind.None && excerpt.IsWritten(node))
            return (setter is null ? property.BackingField() : project.FieldBehind(property)) ?? (ISymbol?)setter ?? property;

        return project.CanName(getter ?? (ISymbol)property) ? null : project.FieldBehind(property) ?? getter ?? (ISymbol)property;
    }

    private string Accessor(SyntaxNode place, ISymbol member) =>
        reader.Project.Accessors.For(member) ?? throw Hidden(place, member);

    /// <summary>What an accessor takes first.</summary>
    private string Owner(ExpressionSyntax name, ISymbol member) =>
        member.IsStatic ? "default" : name is MemberAccessExpressionSyntax access ? Spell(access.Expression) : locals.Self();

    /// <summary>A member that generic code uses through an interface. The type argument may have another of that name, or none.</summary>
    private string? Constrained(MemberAccessExpressionSyntax access, ISymbol member, ISymbol declared)
    {
        if (_model.GetTypeInfo(access.Expression).Type is not ITypeParameterSymbol parameter || reader.Resolve(parameter) is not INamedTypeSymbol type
            || member is IMethodSymbol { MethodKind: MethodKind.ReducedExtension } or { ContainingType.IsExtension: true })
        {
            return null;
        }

        var definition = (member as IMethodSymbol)?.ConstructedFrom ?? member;
        var own = member.ContainingType.TypeKind == TypeKind.Interface ? type.FindImplementationForInterfaceMember(definition) : null;
        if (own is { DeclaredAccessibility: Accessibility.Public } && type.IsValueType && own.ContainingType.IsSame(type))
            return null;

        if (member.IsStatic)
        {
            string forwarder = reader.Project.Accessors.Through(parameter, declared) ?? throw Hidden(access, member.Name);
            return $"{forwarder}<{TypeName(access, type)}>{(member is IPropertySymbol ? "()" : "")}";
        }

        // A box would take the change in place of the variable.
        if (own is IMethodSymbol { IsReadOnly: false } && type.IsMutableStruct() && own.ContainingType.IsSame(type))
            throw Hidden(access, member.Name);

        return $"(({TypeName(access, member.ContainingType)}){Spell(access.Expression)}).{Spell(access.Name)}";
    }
}
