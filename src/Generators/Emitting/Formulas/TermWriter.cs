using Composable.Generators.Derivatives;
using Composable.Generators.Reading.Formulas;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the terms of one method as straight-line code, a local for each operation, on scalars or on vectors.</summary>
internal sealed class TermWriter(CodeWriter code, string number, bool isVector)
{
    public const string Helpers = "global::Composable.Authoring.FormulaMath";
    public const string Vector = "global::System.Numerics.Vector";

    private readonly Dictionary<(Term Term, bool IsExact), string> _names = [];
    private int _locals;

    /// <summary>Whether functions are the scalar ones, lane by lane. Under a Floor, an error in the last place becomes 1.</summary>
    private bool _isExact;

    /// <summary>Writes whatever the term needs that is not written yet, and returns its name.</summary>
    public string Write(Term term)
    {
        if (_names.TryGetValue((term, _isExact), out string? name))
            return name;

        if (term.Node.Operation == Operation.Named && !(term.Node.Text is "Sinh" or "Cosh" or "Tanh" && (_isExact || !isVector)))
            return Write(term.C);

        if (term.Node.Operation == Operation.Input && !term.Node.Text.StartsWith("Formula", StringComparison.Ordinal))
            return term.Node.Text;

        string value = Code(term);
        name = FormattableString.Invariant($"t{_locals++}");
        code.Line($"var {name} = {value};");
        return _names[(term, _isExact)] = name;
    }

    /// <summary>A <c>bool</c> that says whether the condition holds in any lane.</summary>
    public string WriteAny(Term condition) => isVector ? $"{Helpers}.Any({Write(condition)})" : Write(condition);

    private string Code(Term term) => term.Node.Operation switch
    {
        Operation.Constant => Lift(FixedCode.Literal(term.Node.Number)),
        Operation.Input when term.Node.A >= 0 => Lift($"{WriteAny(term.A)} ? this.{term.Node.Text} : double.NaN"),
        Operation.Input => Lift("this." + term.Node.Text),
        Operation.Add => Infix(term, "+"),
        Operation.Subtract => Infix(term, "-"),
        Operation.Multiply => Infix(term, "*"),
        Operation.Divide => Infix(term, "/"),
        Operation.MultiplyAdd => $"{(isVector ? Helpers : number)}.FusedMultiplyAdd({Arguments(term)})",
        Operation.Scale => $"{Helpers}.Scale({Arguments(term)})",
        Operation.And => Infix(term, "&"),
        Operation.Or => Infix(term, "|"),
        Operation.Negate => "-" + Write(term.A),
        Operation.Not => (isVector ? "~" : "!") + Write(term.A),
        Operation.Less => Compare(term, "<", "LessThan"),
        Operation.LessOrEqual => Compare(term, "<=", "LessThanOrEqual"),
        Operation.Equal => Compare(term, "==", "Equals"),
        Operation.Select when isVector => $"{Vector}.ConditionalSelect({Arguments(term)})",
        Operation.Select => $"{Write(term.A)} ? {Write(term.B)} : {Write(term.C)}",
        _ => isVector ? VectorCall(term) : ScalarCall(term.Node.Text, Arguments(term)),
    };

    private string Lift(string value) => isVector ? $"{Helpers}.Constant<{number}>({value})" : $"{number}.CreateTruncating({value})";

    private string Arguments(Term term) => string.Join(", ", term.Operands.Select(Write));

    private string Infix(Term term, string symbol) => $"{Write(term.A)} {symbol} {Write(term.B)}";

    private string Compare(Term term, string symbol, string method) =>
        isVector ? $"{Vector}.{method}({Arguments(term)})" : Infix(term, symbol);

    private string ScalarCall(string function, string arguments) => function switch
    {
        "Log1P" or "ExpM1" => $"{Helpers}.{function}({arguments})",
        "ExpOfNonPositive" => $"{number}.Exp({arguments})",
        "Log1POfFraction" => $"{Helpers}.Log1P({arguments})",
        Functions.SignBit => $"{number}.CopySign({number}.One, {arguments})",
        Functions.ToFloat => $"{number}.CreateTruncating(float.CreateTruncating({arguments}))",
        _ => $"{number}.{function}({arguments})",
    };

    private string VectorCall(Term call) => call.Node.Text switch
    {
        "Abs" or "Max" or "Min" => $"{Vector}.{call.Node.Text}({Arguments(call)})",
        "Sqrt" => $"{Vector}.SquareRoot({Arguments(call)})",
        Functions.SignBit => $"{Vector}.CopySign({Vector}<{number}>.One, {Arguments(call)})",
        "Exp" or "Log" or "Sin" or "Cos" or "Hypot" or "Log1P" or "ExpM1" or "ExpOfNonPositive" or "Log1POfFraction" when !_isExact =>
            $"{Helpers}.{call.Node.Text}({Arguments(call)})",
        _ => ByLane(call),
    };

    private string ByLane(Term call)
    {
        bool wasExact = _isExact;
        _isExact |= Functions.IsRounding(call.Node.Text);
        string[] operands = [.. call.Operands.Select(Write)];
        _isExact = wasExact;
        string function = ScalarCall(call.Node.Text, operands.Length == 1 ? "a" : "a, b");
        return $"{Helpers}.ByLane({operands[0]}, {operands[^1]}, static (a, b) => {function})";
    }
}
