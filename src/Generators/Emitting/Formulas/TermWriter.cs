using Composable.Generators.Derivatives;
using Composable.Generators.Reading;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the terms of one method as straight-line code, a local for each operation, on scalars or on vectors.</summary>
internal sealed class TermWriter(CodeWriter code, string number, bool isVector)
{
    public const string Helpers = "global::Composable.Authoring.FormulaMath";
    public const string Vector = "global::System.Numerics.Vector";

    private readonly Dictionary<Term, string> _names = [];
    private int _locals;

    /// <summary>Writes whatever the term needs that is not written yet, and returns its name.</summary>
    public string Write(Term term)
    {
        if (_names.TryGetValue(term, out string? name))
            return name;

        if (term.Node.Operation == Operation.Named)
            return Write(term.B);

        if (term.Node.Operation == Operation.Input && !term.Node.Text.StartsWith("Formula", StringComparison.Ordinal))
            return term.Node.Text;

        string value = Code(term);
        code.Line($"var {name = FormattableString.Invariant($"t{_locals++}")} = {value};");
        return _names[term] = name;
    }

    private static string Literal(double value) =>
        double.IsNaN(value) ? "double.NaN" : double.IsInfinity(value) ? $"double.{(value > 0 ? "Positive" : "Negative")}Infinity" : ConstantReader.Real(value) + "d";

    private string Code(Term term) => term.Node.Operation switch
    {
        Operation.Constant => Lift(Literal(term.Node.Number)),
        Operation.Input => Lift("this." + term.Node.Text),
        Operation.Add => Infix(term, "+"),
        Operation.Subtract => Infix(term, "-"),
        Operation.Multiply => Infix(term, "*"),
        Operation.Divide => Infix(term, "/"),
        Operation.And => Infix(term, "&"),
        Operation.Or => Infix(term, "|"),
        Operation.Negate => "-" + Write(term.A),
        Operation.Not => (isVector ? "~" : "!") + Write(term.A),
        Operation.Less => Compare(term, "<", "LessThan"),
        Operation.LessOrEqual => Compare(term, "<=", "LessThanOrEqual"),
        Operation.Equal => Compare(term, "==", "Equals"),
        Operation.Select when isVector => $"{Vector}.ConditionalSelect({Write(term.A)}, {Write(term.B)}, {Write(term.C)})",
        Operation.Select => $"{Write(term.A)} ? {Write(term.B)} : {Write(term.C)}",
        _ => Call(term.Node.Text, Write(term.A), term.Node.B < 0 ? null : Write(term.B)),
    };

    private string Lift(string value) => isVector ? $"{Helpers}.Constant<{number}>({value})" : $"{number}.CreateTruncating({value})";

    private string Infix(Term term, string symbol) => $"{Write(term.A)} {symbol} {Write(term.B)}";

    private string Compare(Term term, string symbol, string method) => isVector ? $"{Vector}.{method}({Write(term.A)}, {Write(term.B)})" : Infix(term, symbol);

    private string Call(string function, string a, string? b)
    {
        string arguments = b is null ? a : $"{a}, {b}";
        return (function, isVector) switch
        {
            ("Log1P" or "ExpM1", _) or ("Exp" or "Log" or "Sin" or "Cos" or "ExpOfNonPositive" or "Log1POfFraction", true) => $"{Helpers}.{function}({arguments})",
            ("ExpOfNonPositive", false) => $"{number}.Exp({a})",
            ("Log1POfFraction", false) => $"{Helpers}.Log1P({a})",
            ("Abs" or "Max" or "Min", true) => $"{Vector}.{function}({arguments})",
            ("Sqrt", true) => $"{Vector}.SquareRoot({a})",
            (_, true) => $"{Helpers}.ByLane({a}, {b ?? a}, static (a, b) => {number}.{function}({(b is null ? "a" : "a, b")}))",
            _ => $"{number}.{function}({arguments})",
        };
    }
}
