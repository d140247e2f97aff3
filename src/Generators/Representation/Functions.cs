using Composable.Generators.Primitives;

namespace Composable.Generators.Representation;

/// <summary>
/// The functions that a formula may call, each as a primitive or as .NET itself computes it from primitives. Nothing here is
/// approximate: that is left to <see cref="Passes.Approximating"/>.
/// </summary>
internal static class Functions
{
    /// <summary>The term for a call by its name in <c>Math</c>, <c>double</c> or <c>StableMath</c>, or null if there is none.</summary>
    public static Term? Call(string name, Term[] arguments) => Table.Find(name) is { } primitive && primitive.Arity == arguments.Length
        ? arguments[0].Call(primitive, arguments.Length > 1 ? arguments[1] : null)
        : Rewritten(name, arguments);

    /// <summary>The same, for the functions that are not primitives.</summary>
    public static Term? Rewritten(string name, Term[] arguments) => (name, arguments) switch
    {
        ("Log", [var x, var radix]) => Log(x, radix),
        ("LogP1" or "Log2P1" or "Log10P1", [var x]) => Add(x, x.Of(1)).Call(name.Replace("P1", "")),
        ("ExpM1" or "Exp2M1" or "Exp10M1", [var x]) => x.Call(name.Replace("M1", "")) - x.Of(1),
        ("Sign", [var x]) => (x > x.Of(0)).Choose(x.Of(1), (x < x.Of(0)).Choose(x.Of(-1), Where(!IsNaN(x), x.Of(0)))),
        ("CopySign", [var x, var y]) => Multiply(x.Abs(), y.Call(Table.SignBit)),
        ("Clamp", [var x, var least, var most]) => Where(!(most < least), x.Call("AtLeast", least).Call("AtMost", most)),
        ("FusedMultiplyAdd" or "MultiplyAddEstimate", [var x, var y, var z]) => x.MultiplyAdd(y, z),
        ("Lerp", [var from, var to, var share]) => from.MultiplyAdd(1 - share, Multiply(to, share)),
        ("DegreesToRadians", [var x]) => Divide(Multiply(x, x.Of(Math.PI)), x.Of(180)),
        ("RadiansToDegrees", [var x]) => Divide(Multiply(x, x.Of(180)), x.Of(Math.PI)),
        ("MaxNumber" or "MinNumber", [var x, var y]) => IsNaN(x).Choose(y, IsNaN(y).Choose(x, x.Call(name.Replace("Number", ""), y))),
        ("RegularizedGamma", [var shape, var x]) => x.Call("LowerGamma", shape),
        ("RegularizedUpperGamma", [var shape, var x]) => x.Call("UpperGamma", shape),
        ("RegularizedBeta", [var first, var second, var x]) => x.Call("LowerBeta", first, second),
        _ => null,
    };

    /// <summary>The second if it is greater or the first is NaN, which is a step of LINQ's <c>Max</c>.</summary>
    public static Term MaxNumber(Term x, Term y) => ((y > x) | IsNaN(x)).Choose(y, x);

    private static Term IsNaN(Term x) => !x.IsEqualTo(x);

    private static Term Add(Term a, Term b) => Folding.Arithmetic(Operation.Add, a, b);

    private static Term Multiply(Term a, Term b) => Folding.Arithmetic(Operation.Multiply, a, b);

    private static Term Divide(Term a, Term b) => Folding.Arithmetic(Operation.Divide, a, b);

    /// <summary>The value where it is defined, and NaN where C# would throw.</summary>
    public static Term Where(Term isDefined, Term value) => isDefined.Choose(value, value.Of(double.NaN));

    /// <summary>With the special cases of <see cref="Math.Log(double, double)"/>.</summary>
    private static Term Log(Term x, Term radix)
    {
        var isExtreme = radix.IsZero() | radix.IsEqualTo(x.Of(double.PositiveInfinity));
        return Where(!radix.IsEqualTo(x.Of(1)) & (!isExtreme | x.IsEqualTo(x.Of(1))), x.Call("Log") / radix.Call("Log"));
    }
}
