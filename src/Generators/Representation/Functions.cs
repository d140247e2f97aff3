namespace Composable.Generators.Representation;

/// <summary>The functions that a formula may call, each as a primitive or in terms of primitives.</summary>
internal static class Functions
{
    /// <summary>The primitive that is 1 with the sign bit of its operand.</summary>
    public const string SignBit = "SignBit";

    /// <summary>The primitive that rounds to a float.</summary>
    public const string ToFloat = "ToFloat";

    /// <summary>The primitive that gives a variable's entry of the direction in which ties are settled, from its index.</summary>
    public const string Direction = "TieDirection";

    /// <summary>Whole powers up to this are multiplied out, which is quicker and loses only a few last places.</summary>
    private const int MostFactors = 16;

    /// <summary>Below this sinh²x is under 1, as Log1POfFraction needs. Above it |x| − log 2 no longer cancels.</summary>
    private const double SmallForLogCosh = 0.875;

    /// <summary>The term for a call by its name in <c>Math</c>, <c>double</c> or <c>StableMath</c>, or null if there is none.</summary>
    public static Term? Call(string name, Term[] arguments) => (name, arguments) switch
    {
        ("Exp" or "Exp2" or "Exp10" or "ExpM1" or "Sqrt" or "Cbrt" or "Abs", [var x]) => x.Call(name),
        ("Sin" or "Cos" or "Tan" or "Asin" or "Acos" or "Atan" or "Asinh" or "Acosh" or "Atanh", [var x]) => x.Call(name),
        (_, [var x]) when IsRounding(name) => x.Call(name),
        ("Max" or "Min" or "Atan2" or "Hypot", [var x, var y]) => x.Call(name, y),
        ("Log", [var x]) => Log(x),
        ("Log", [var x, var radix]) => Log(x, radix),
        ("Log2", [var x]) => SoftplusOf(x) is { } natural ? 1 / Math.Log(2) * natural : x.Call(name),
        ("Log10", [var x]) => SoftplusOf(x) is { } natural ? 1 / Math.Log(10) * natural : x.Call(name),
        ("Log1P" or "LogP1", [var x]) => x.IsCallOf("Exp") ? Softplus(x.A) : x.Call("Log1P"),
        ("Sinh", [var x]) => Sinh(x),
        ("Cosh", [var x]) => Cosh(x),
        ("Tanh", [var x]) => Tanh(x),
        ("Pow", [var x, var y]) => Power(x, y),
        ("Sign", [var x]) => (x > x.Of(0)).Choose(x.Of(1), (x < x.Of(0)).Choose(x.Of(-1), Where(x.IsZero(), x.Of(0)))),
        ("CopySign", [var x, var y]) => x.Abs() * y.Call(SignBit),
        ("Clamp", [var x, var least, var most]) => Where(!(most < least), x.Call("Max", least).Call("Min", most)),
        ("FusedMultiplyAdd", [var x, var y, var z]) => x.MultiplyAdd(y, z),
        ("MultiplyAddEstimate", [var x, var y, var z]) => (x * y) + z,
        ("Softplus", [var x]) => Softplus(x),
        ("Sigmoid", [var x]) => Sigmoid(x),
        ("Bell", [var x]) => Bell(x),
        ("LogCosh", [var x]) => LogCosh(x),
        ("XLogY", [var x, var y]) => x.Named(name, x.IsZero().Choose(x.Of(0), x * Log(y)), y),
        _ => null,
    };

    /// <summary>The same for the functions that are exact in C#, and here hold only to rounding.</summary>
    public static Term? Rewritten(string name, Term[] arguments) => (name, arguments) switch
    {
        ("Lerp", [var from, var to, var share]) => (from * (1 - share)) + (to * share),
        ("DegreesToRadians", [var x]) => Math.PI / 180 * x,
        ("RadiansToDegrees", [var x]) => 180 / Math.PI * x,
        ("SinPi" or "CosPi" or "TanPi", [var x]) => (Math.PI * x).Call(name.Substring(0, 3)),
        ("MaxNumber", [var x, var y]) => MaxNumber(x, y),
        ("MinNumber", [var x, var y]) => -MaxNumber(-x, -y),
        _ => null,
    };

    /// <summary>The greater, or the one that is not NaN.</summary>
    public static Term MaxNumber(Term x, Term y) => ((y > x) | !x.IsEqualTo(x)).Choose(y, x);

    public static bool IsRounding(string name) => name is "Floor" or "Ceiling" or "Round" or "Truncate";

    public static bool IsKink(string name) => name is "Abs" or "Max" or "Min" or SignBit;

    public static bool IsCheap(string name) => IsKink(name) || IsRounding(name) || name is ToFloat or Direction;

    public static Term Signed(Term value, Term sign) => (sign < sign.Of(0)).Choose(-value, value);

    public static Term Sigmoid(Term x) => x.Named("Sigmoid", (x > x.Of(0)).Choose(x.Of(1), Tail(x)) / (1 + Tail(x)));

    /// <summary>The sigmoid's slope.</summary>
    public static Term Bell(Term x) => x.Named("Bell", Tail(x) / ((1 + Tail(x)) * (1 + Tail(x))));

    public static Term Sinh(Term x) => x.Named("Sinh", Signed(HalfGrowth(x) * (1 + (1 / (1 + (2 * HalfGrowth(x))))), x));

    public static Term Cosh(Term x) => x.Named("Cosh", 0.5 + HalfGrowth(x) + (0.5 / (1 + (2 * HalfGrowth(x)))));

    public static Term Tanh(Term x) => x.Named("Tanh", Signed(-Decay(x) / (2 + Decay(x)), x));

    public static Term Power(Term x, Term y) => y.Number switch
    {
        0 => x.Of(1),
        0.5 => x.Call("Sqrt"),
        < 0 and >= -MostFactors and { } power when 2 * power % 1 == 0 => 1 / Power(x, -y),
        > 0 and <= MostFactors and { } power when power % 2 == 0 => Square(Power(x, x.Of(power / 2))),
        > 0 and <= MostFactors and { } power when power % 1 == 0 => x * Power(x, x.Of(power - 1)),
        _ => x.Call("Pow", y),
    };

    private static Term Square(Term x) => x * x;

    private static Term Where(Term isDefined, Term value) => isDefined.Choose(value, value.Of(double.NaN));

    private static Term Log(Term x) => x.Number is { } number ? x.Of(Math.Log(number)) : SoftplusOf(x) ?? x.Call("Log");

    /// <summary>With the special cases of <see cref="Math.Log(double, double)"/>.</summary>
    private static Term Log(Term x, Term radix)
    {
        var isExtreme = radix.IsZero() | radix.IsEqualTo(x.Of(double.PositiveInfinity));
        return Where(!radix.IsEqualTo(x.Of(1)) & (!isExtreme | x.IsEqualTo(x.Of(1))), Log(x) / Log(radix));
    }

    /// <summary>The log of 1 + eˣ is the one formula that is rewritten: most logistic losses are typed that way.</summary>
    private static Term? SoftplusOf(Term sum) =>
        sum.Node.Operation != Operation.Add ? null
        : sum.A.Number == 1 && sum.B.IsCallOf("Exp") ? Softplus(sum.B.A)
        : sum.B.Number == 1 && sum.A.IsCallOf("Exp") ? Softplus(sum.A.A)
        : null;

    private static Term Softplus(Term x) =>
        x.Named("Softplus", (x > x.Of(0)).Choose(x, x.Of(0)) + Tail(x).Call("Log1POfFraction"));

    /// <summary>½·log(1 + sinh²x) near 0, and |x| − log 2 + log(1 + e^(−2|x|)) beyond, with one logarithm for both.</summary>
    private static Term LogCosh(Term x)
    {
        var isSmall = x.Abs() < x.Of(SmallForLogCosh);
        var tail = 1 + Decay(x);
        var log = isSmall.Choose(Square(Decay(x)) / (4 * tail), tail).Call("Log1POfFraction");
        return x.Named("LogCosh", isSmall.Choose(0.5 * log, x.Abs() - x.Of(Math.Log(2)) + log));
    }

    /// <summary>e^(−|x|), which softplus and its derivatives share.</summary>
    private static Term Tail(Term x) => (-(x.Node.Operation == Operation.Negate ? x.A : x).Abs()).Call("ExpOfNonPositive");

    /// <summary>e^(−2|x|) − 1.</summary>
    private static Term Decay(Term x) => (-2 * x.Abs()).Call("ExpM1");

    /// <summary>(e^|x| − 1)/2, by way of e^(|x|/2), so that it overflows no sooner than cosh x.</summary>
    private static Term HalfGrowth(Term x)
    {
        var root = (0.5 * x.Abs()).Call("ExpM1");
        return 0.5 * root * (2 + root);
    }
}
