using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Spells an expression of the struct's parameters as C# for the generated file. The compiler then gives its casts,
/// integers, decimals and nulls their own meaning.
/// </summary>
internal sealed class FixedCode
{
    private readonly FormulaScope _scope;
    private bool _readsParameter;

    private FixedCode(FormulaScope scope) => _scope = scope;

    /// <summary>The code, or null if the expression reads no parameter or depends on anything else.</summary>
    public static string? Of(IOperation operation, FormulaScope scope)
    {
        var writer = new FixedCode(scope);
        string? code = writer.Spell(operation);
        return writer._readsParameter ? code : null;
    }

    public static string Literal(double value) =>
        double.IsNaN(value) ? "double.NaN"
        : double.IsInfinity(value) ? $"double.{(value > 0 ? "Positive" : "Negative")}Infinity"
        : ConstantReader.Real(value) + "d";

    /// <summary>Whether the expression only loads a value that is always there.</summary>
    public static bool CannotThrow(IOperation operation) => operation switch
    {
        IInstanceReferenceOperation or IParameterReferenceOperation => true,
        IConversionOperation { OperatorMethod: null } cast => cast.GetConversion().IsImplicit && CannotThrow(cast.Operand),
        IMemberReferenceOperation read when IsStored(read.Member) =>
            read.Instance is null || (read.Instance.Type is { IsValueType: true } && CannotThrow(read.Instance)),
        _ => false,
    };

    private static bool IsStored(ISymbol member) =>
        member is IFieldSymbol || member.ContainingType.GetMembers().OfType<IFieldSymbol>()
            .Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, member));

    private static string Overflow(bool isChecked, string code) => $"{(isChecked ? "checked" : "unchecked")}({code})";

    private static string? Constant(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        char letter => SymbolDisplay.FormatLiteral(letter, quote: true),
        double or float => Literal(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private string? Spell(IOperation? operation) => operation switch
    {
        null => null,
        { ConstantValue: { HasValue: true, Value: var value } } => value is null ? "null" : Cast(operation.Type, Constant(value)),
        _ when ExpressionReader.LocalOf(operation) is { } local && _scope.Locals.TryGetValue(local, out var term) =>
            Cast(operation.Type, term.Number is { } number ? Literal(number) : Parameter(_scope.CodeOf(term))),
        IInstanceReferenceOperation => "this",
        IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } read =>
            Parameter("@" + read.Parameter.Name),
        IPropertyReferenceOperation { Property.IsIndexer: true } read when _scope.CanSee(read.Property) =>
            Join([read.Instance, .. Arguments(read.Arguments)], Indexed),
        IMemberReferenceOperation { Member: IFieldSymbol or IPropertySymbol } read => Parameter(Member(read.Instance, read.Member)),
        IArrayElementReferenceOperation read => Join([read.ArrayReference, .. read.Indices], Indexed),
        IConversionOperation { IsTryCast: false, Operand: { Type: null, ConstantValue.HasValue: true } } => "null",
        IConversionOperation { IsTryCast: false } cast when Cast(cast.Type, Spell(cast.Operand)) is { } code =>
            ExpressionReader.IsReal(cast) ? code : Overflow(cast.IsChecked, code),
        IUnaryOperation { Syntax: PrefixUnaryExpressionSyntax syntax } unary =>
            Join([unary.Operand], parts => Overflow(unary.IsChecked, syntax.OperatorToken.Text + parts[0])),
        IBinaryOperation { Syntax: BinaryExpressionSyntax syntax } binary => Join(
            [binary.LeftOperand, binary.RightOperand],
            parts => Overflow(binary.IsChecked, $"{parts[0]} {syntax.OperatorToken.Text} {parts[1]}")),
        ICoalesceOperation choice => Join([choice.Value, choice.WhenNull], static parts => $"({parts[0]} ?? {parts[1]})"),
        IConditionalOperation choice =>
            Join([choice.Condition, choice.WhenTrue, choice.WhenFalse], static parts => $"({parts[0]} ? {parts[1]} : {parts[2]})"),
        IInvocationOperation call when IsPure(call) && Member(call.Instance, call.TargetMethod) is { } method =>
            Join(Arguments(call.Arguments), parts => $"{method}({string.Join(", ", parts)})"),
        _ => null,
    };

    private static bool IsPure(IInvocationOperation call) =>
        ExpressionReader.IsMath(call.TargetMethod) || ExpressionReader.IsNullable(call.Instance?.Type);

    private static string Indexed(string[] parts) => $"{parts[0]}[{string.Join(", ", parts.Skip(1))}]";

    private static IOperation[] Arguments(IEnumerable<IArgumentOperation> arguments) =>
        [.. arguments.OrderBy(static argument => argument.Parameter?.Ordinal).Select(static argument => argument.Value)];

    private string? Parameter(string? code)
    {
        _readsParameter = true;
        return code;
    }

    private string? Member(IOperation? instance, ISymbol member) =>
        _scope.CanSee(member) && (member.IsStatic ? member.ContainingType.FullName() : Spell(instance)) is { } owner
            ? $"{owner}.{member.Name.Escaped()}"
            : null;

    private string? Cast(ITypeSymbol? type, string? code) =>
        type is not null && code is not null && _scope.CanSee(type) ? $"(({type.FullName()})({code}))" : null;

    private string? Join(IOperation?[] operands, Func<string[], string> format)
    {
        List<string> parts = [];
        foreach (var operand in operands)
        {
            if (Spell(operand) is not { } part)
                return null;

            parts.Add(part);
        }

        return format([.. parts]);
    }
}
