using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

public static partial class FormulaLanes
{
    /// <summary>Throws as an indexer does.</summary>
    [MethodImpl(Compile.Inline)]
    public static void CheckIndex(int index, int length)
    {
        if ((uint)index >= (uint)length)
            ThrowOutOfRange();
    }

    /// <summary>Throws as an indexer does in any running lane.</summary>
    [MethodImpl(Compile.Inline)]
    public static void CheckIndex<T>(Vector<int> index, Vector<int> length, Vector<T> mask)
    {
        var isOutside = Vector.GreaterThanOrEqual(Vector.AsVectorUInt32(index), Vector.AsVectorUInt32(length));
        if (FormulaMath.Any(mask & Widen<T>(Vector.AsVectorInt32(isOutside))))
            ThrowOutOfRange();
    }

    /// <summary>Throws as <c>Slice</c> does.</summary>
    [MethodImpl(Compile.Inline)]
    public static void CheckSlice(int start, int count, int length)
    {
        if ((ulong)(uint)start + (uint)count > (uint)length)
            ThrowBadSlice();
    }

    /// <summary>Throws as <c>Slice</c> does in any running lane.</summary>
    [MethodImpl(Compile.Inline)]
    public static void CheckSlice<T>(Vector<int> start, Vector<int> count, Vector<int> length, Vector<T> mask)
    {
        var isOutside = Vector.LessThan(start | count, Vector<int>.Zero) | Vector.GreaterThan(count, length - start);
        if (FormulaMath.Any(mask & Widen<T>(isOutside)))
            ThrowBadSlice();
    }

    /// <summary>Where an allocation ends.</summary>
    /// <exception cref="OverflowException">The length is negative, or the end is beyond an <c>int</c>.</exception>
    [MethodImpl(Compile.Inline)]
    public static int End(int start, int length)
    {
        int end = start + length;
        if ((end | length) < 0)
            ThrowOverflow();

        return end;
    }

    /// <summary>The start of a run that is within a length. A loop that is not entered reads nothing, so it may start anywhere.</summary>
    [MethodImpl(Compile.Inline)]
    private static uint FirstStep(int start, int count, int length)
    {
        if ((ulong)(uint)start + (uint)count <= (uint)length)
            return (uint)start;

        if (count != 0)
            ThrowOutOfRange();

        return 0;
    }

    [DoesNotReturn]
    private static void ThrowOverflow() => throw new OverflowException("The length of scratch is negative or too large.");

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "It is what the user's own indexer throws.")]
    private static void ThrowOutOfRange() => throw new IndexOutOfRangeException();

    [DoesNotReturn]
    private static void ThrowBadSlice() => throw new ArgumentOutOfRangeException(null, "A slice in the model reaches outside its span.");
}
