using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

/// <summary>
/// Elementary functions of vectors, good to about two units in the last place, with the special cases of <see cref="Math"/>.
/// No lane's result depends on another lane.
/// </summary>
/// <remarks>
/// Each reduces its argument to a short interval, on which a polynomial interpolates at Chebyshev's nodes. The kernels are
/// written for one type, on intrinsics alone: each generic helper would use up locals, and the JIT stops inlining when a
/// method has too many. FusedMultiplyAdd stands where a product must be exact, and MultiplyAddEstimate elsewhere.
/// </remarks>
internal static partial class Elementary
{
    /// <summary>1.5·2⁵². Adding it rounds to a whole number, and leaves that number in the low bits.</summary>
    private const double Shifter = 6755399441055744;

    private const int MantissaBits = 52, Bias = 1023;
    private const double SmallestNormal = 2.2250738585072014e-308;
    private const double Ln2 = 0.6931471805599453, Log2OfE = 1.4426950408889634;

    /// <summary>log 2 in two parts. The first has 42 bits, so its product with any exponent is exact.</summary>
    private const double Ln2High = 0.6931471805598903, Ln2Low = 5.497923018708371e-14;

    /// <summary>The lower half of some integers. Without AVX-512 the runtime's own conversion goes lane by lane.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<double> ToDouble(Vector<int> values) =>
        AsVectorDouble(WidenLower(values) + AsVectorInt64(Create(Shifter))) - Create(Shifter);

    /// <summary>Whole numbers as integers, in both halves of the result.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<int> ToIntegers(Vector<double> whole)
    {
        var bits = AsVectorInt64(whole + Create(Shifter));
        return Narrow(bits, bits);
    }

    /// <summary>A function of doubles, applied to floats.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static unsafe Vector<float> InDouble(Vector<float> x, delegate*<Vector<double>, Vector<double>> function) =>
        Narrow(function(WidenLower(x)), function(WidenUpper(x)));

    /// <summary>A function of two doubles, applied to floats.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static unsafe Vector<float> InDouble(
        Vector<float> x, Vector<float> y, delegate*<Vector<double>, Vector<double>, Vector<double>> function) =>
        Narrow(function(WidenLower(x), WidenLower(y)), function(WidenUpper(x), WidenUpper(y)));
}
