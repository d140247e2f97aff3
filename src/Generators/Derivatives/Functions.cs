namespace Composable.Generators.Derivatives;

/// <summary>The functions that a formula may call, each in terms of a few primitives, and the primitives' derivatives.</summary>
internal static class Functions
{
    private const int MostFactors = 16;

    /// <summary>The term for a call by its name in <c>Math</c>, <c>double</c> or <c>StableMath</c>, or null if there is none.</summary>
    public static Term? Call(string name, Term[] arguments) => (name, arguments) switch
    {
        ("Exp" or "Sqrt" or "Cbrt" or "Abs" or "Sin" or "Cos" or "Tan" or "Asin" or "Acos" or "Atan" or "Asinh" or "Acosh" or "Atanh", [var x]) => x.Call(name),
        ("Floor" or "Ceiling" or "Round" or "Truncate" or "ExpM1", [var x]) => x.Call(name),
        ("Max" or "Min" or "Atan2", [var x, var y]) => x.Call(name, y),
        ("Log", [var x]) => Log(x),
        ("Log", [var x, var radix]) => Log(x) / Log(radix),
        ("Log2", [var x]) => 1 / Math.Log(2) * Log(x),
        ("Log10", [var x]) => 1 / Math.Log(10) * Log(x),
        ("Log1P" or "LogP1", [var x]) => x.Node.Text == "Exp" && x.Node.Operation == Operation.Call ? Softplus(x.A) : x.Call("Log1P"),
        ("Exp2", [var x]) => (Math.Log(2) * x).Call("Exp"),
        ("Exp10", [var x]) => (Math.Log(10) * x).Call("Exp"),
        ("Sinh", [var x]) => Sinh(x),
        ("Cosh", [var x]) => Cosh(x),
        ("Tanh", [var x]) => Tanh(x),
        ("Pow", [var x, var y]) => Power(x, y),
        ("Hypot", [var x, var y]) => ((x * x) + (y * y)).Call("Sqrt"),
        ("Sign", [var x]) => (x > x.Of(0)).Choose(x.Of(1), (x < x.Of(0)).Choose(x.Of(-1), x.Of(0))),
        ("CopySign", [var x, var y]) => Signed(x.Call("Abs"), y),
        ("Clamp", [var x, var least, var most]) => x.Call("Max", least).Call("Min", most),
        ("FusedMultiplyAdd" or "MultiplyAddEstimate", [var x, var y, var z]) => (x * y) + z,
        ("Softplus", [var x]) => Softplus(x),
        ("Sigmoid", [var x]) => Sigmoid(x),
        ("LogCosh", [var x]) => x.Named(name, Softplus(2 * x) - x - x.Of(Math.Log(2))),
        ("XLogY", [var x, var y]) => x.IsEqualTo(x.Of(0)).Choose(x.Of(0), x * Log(y)),
        _ => null,
    };

    /// <summary>The derivative of a call <paramref name="f"/>, from those of its operands. At a kink it is that of the right-hand side.</summary>
    public static Term Derivative(Term f, Term da, Term db)
    {
        var x = f.A;
        return f.Node.Text switch
        {
            "Exp" => f * da,
            "ExpM1" => x.Call("Exp") * da,
            "Log" => da / x,
            "Log1P" => da / (1 + x),
            "Sqrt" => da / (2 * f),
            "Cbrt" => da / (3 * (f * f)),
            "Abs" => Signed(da, x),
            "Sin" => x.Call("Cos") * da,
            "Cos" => -x.Call("Sin") * da,
            "Tan" => (1 + (f * f)) * da,
            "Asin" => da / (1 - (x * x)).Call("Sqrt"),
            "Acos" => -da / (1 - (x * x)).Call("Sqrt"),
            "Atan" => da / (1 + (x * x)),
            "Atan2" => ((f.B * da) - (x * db)) / ((x * x) + (f.B * f.B)),
            "Sinh" => Cosh(x) * da,
            "Cosh" => Sinh(x) * da,
            "Tanh" => 4 * Bell(2 * x) * da,
            "Asinh" => da / (1 + (x * x)).Call("Sqrt"),
            "Acosh" => da / (-1 + (x * x)).Call("Sqrt"),
            "Atanh" => da / (1 - (x * x)),
            "Max" => (x >= f.B).Choose(da, db),
            "Min" => (x < f.B).Choose(da, db),
            "Pow" => (f.B * Power(x, -1 + f.B) * da) + (f * Log(x) * db),
            "Softplus" => Sigmoid(x) * da,
            "Sigmoid" => Bell(x) * da,
            "Bell" => f * (1 - (2 * Sigmoid(x))) * da,
            "LogCosh" => Tanh(x) * da,
            _ => f.Of(0),
        };
    }

    private static Term Signed(Term value, Term sign) => (sign < sign.Of(0)).Choose(-value, value);

    /// <summary>log(1 + eˣ) is the one formula that is rewritten: most logistic losses are typed that way.</summary>
    private static Term Log(Term x) =>
        x.Number is { } number ? x.Of(Math.Log(number))
        : x.Node.Operation == Operation.Add && (x.A.Number == 1 ? x.B : x.B.Number == 1 ? x.A : x) is { Node: { Operation: Operation.Call, Text: "Exp" } } power ? Softplus(power.A)
        : x.Call("Log");

    /// <summary>e^(−|x|), which softplus and its derivatives share.</summary>
    private static Term Tail(Term x) => (-(x.Node.Operation == Operation.Negate ? x.A : x).Call("Abs")).Call("ExpOfNonPositive");

    private static Term Softplus(Term x) => x.Named("Softplus", (x > x.Of(0)).Choose(x, x.Of(0)) + Tail(x).Call("Log1POfFraction"));

    private static Term Sigmoid(Term x) => x.Named("Sigmoid", (x > x.Of(0)).Choose(x.Of(1), Tail(x)) / (1 + Tail(x)));

    private static Term Bell(Term x) => x.Named("Bell", Tail(x) / ((1 + Tail(x)) * (1 + Tail(x))));

    private static Term Growth(Term x) => x.Call("Abs").Call("ExpM1");

    private static Term Sinh(Term x) => x.Named("Sinh", Signed(0.5 * Growth(x) * (1 + (1 / (1 + Growth(x)))), x));

    private static Term Cosh(Term x) => x.Named("Cosh", 0.5 * (1 + Growth(x) + (1 / (1 + Growth(x)))));

    private static Term Tanh(Term x) => (-2 * x.Call("Abs")).Call("ExpM1") is var less ? x.Named("Tanh", Signed(-less / (2 + less), x)) : x;

    private static Term Power(Term x, Term y) => y.Number switch
    {
        0 => x.Of(1),
        0.5 => x.Call("Sqrt"),
        < 0 and >= -MostFactors and { } power when 2 * power % 1 == 0 => 1 / Power(x, -y),
        > 0 and <= MostFactors and { } power when power % 2 == 0 => Power(x, x.Of(power / 2)) * Power(x, x.Of(power / 2)),
        > 0 and <= MostFactors and { } power when power % 1 == 0 => x * Power(x, x.Of(power - 1)),
        _ => x.Call("Pow", y),
    };
}
