using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Up to a vector of consecutive columns: where they start in a product's source and in its target, and how many they are.</summary>
internal record struct Segment(int Source, int Target, int Count);

/// <summary>
/// Adds AᵀB to scattered rows and columns of a panel, straight from the registers. It has the register block of
/// <see cref="MatrixProduct{T}"/>, but each vector of a block has a place of its own, so a product of any size needs no buffer.
/// It reads and writes whole vectors, and leaves the lanes beyond a segment's count as they were.
/// </summary>
internal unsafe struct PanelProduct
{
    /// <summary>The rows of A and B, of which there are <see cref="Depth"/>, lie these strides apart.</summary>
    public double* A, B;
    public nint AStride, BStride;
    public int Depth;

    /// <summary>The start of the target's row for each column of A.</summary>
    public double** Targets;

    /// <summary>Column i of A is needed only with the columns of B from i − Lead on, since the rest falls below the diagonal.</summary>
    public int Lead;

    private interface ICount
    {
        static abstract int Value { get; }
    }

    private static int Width => Vector<double>.Count;

    /// <summary>Lists the segments of some consecutive columns, and returns the end of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Segment* Cut(Segment* end, int source, int target, int length)
    {
        for (; length > Width; length -= Width, source += Width, target += Width)
            *end++ = new Segment(source, target, Width);

        *end = new Segment(source, target, length);
        return end + 1;
    }

    /// <summary>Adds the product of this many columns of A with some segments of B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int rows, Segment* first, Segment* end)
    {
        // Blocks of three rows take up what is not a multiple of four.
        int threes = 3 * (-rows & 3);
        if (threes == rows)
            Add<Three>(0, rows, first, end);
        else
            AddMixed(rows, threes, first, end);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void AddMixed(int rows, int threes, Segment* first, Segment* end)
    {
        if (threes < rows)
        {
            Add<Four>(0, rows - threes, first, end);
            if (threes > 0)
                Add<Three>(rows - threes, rows, first, end);

            return;
        }

        if (rows > 3)
            Add<Three>(0, 3, first, end);
        if (rows == 1)
            Add<One>(0, 1, first, end);
        else
            Add<Two>(rows - 2, rows, first, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add<TRows>(int top, int bottom, Segment* first, Segment* end)
        where TRows : struct, ICount
    {
        uint left = (uint)(end - first) % 3;
        if (left == 1)
            Blocks<TRows, One>(top, bottom, first, first + 1);
        else if (left == 2)
            Blocks<TRows, Two>(top, bottom, first, first + 2);
        if (first + left < end)
            Blocks<TRows, Three>(top, bottom, first + left, end);
    }

    [MethodImpl(Compile.OutOfLine)]
    private readonly void Blocks<TRows, TVectors>(int top, int bottom, Segment* segment, Segment* end)
        where TRows : struct, ICount
        where TVectors : struct, ICount
    {
        for (; segment < end; segment += TVectors.Value)
        {
            int limit = Math.Min(bottom, segment[TVectors.Value - 1].Source + segment[TVectors.Value - 1].Count + Lead);
            for (nint i = top; i < limit; i += TRows.Value)
            {
                Vector<double> s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
                Vector<double> s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
                double* a = A + i, b = B + segment->Source;
                nint second = TVectors.Value > 1 ? segment[1].Source - segment->Source : 0;
                nint third = TVectors.Value > 2 ? segment[2].Source - segment->Source : 0;
                nint aStride = AStride, bStride = BStride;
                int depth = Depth;
                do
                {
                    var b0 = Vector.Load(b);
                    var b1 = TVectors.Value > 1 ? Vector.Load(b + second) : default;
                    var b2 = TVectors.Value > 2 ? Vector.Load(b + third) : default;
                    Step<TVectors>(a, b0, b1, b2, ref s00, ref s01, ref s02);
                    if (TRows.Value > 1)
                        Step<TVectors>(a + 1, b0, b1, b2, ref s10, ref s11, ref s12);
                    if (TRows.Value > 2)
                        Step<TVectors>(a + 2, b0, b1, b2, ref s20, ref s21, ref s22);
                    if (TRows.Value > 3)
                        Step<TVectors>(a + 3, b0, b1, b2, ref s30, ref s31, ref s32);

                    a += aStride;
                    b += bStride;
                }
                while (--depth > 0);

                double** rows = Targets + i;
                Store<TRows>(rows, segment, s00, s10, s20, s30);
                if (TVectors.Value > 1)
                    Store<TRows>(rows, segment + 1, s01, s11, s21, s31);
                if (TVectors.Value > 2)
                    Store<TRows>(rows, segment + 2, s02, s12, s22, s32);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<TVectors>(
        double* a, Vector<double> b0, Vector<double> b1, Vector<double> b2, ref Vector<double> s0, ref Vector<double> s1, ref Vector<double> s2)
        where TVectors : struct, ICount
    {
        var by = Vector.Create(*a);
        s0 = Vector.MultiplyAddEstimate(by, b0, s0);
        if (TVectors.Value > 1)
            s1 = Vector.MultiplyAddEstimate(by, b1, s1);
        if (TVectors.Value > 2)
            s2 = Vector.MultiplyAddEstimate(by, b2, s2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TRows>(double** rows, Segment* segment, Vector<double> s0, Vector<double> s1, Vector<double> s2, Vector<double> s3)
        where TRows : struct, ICount
    {
        var lanes = Lanes.First(segment->Count);
        nint column = segment->Target;
        Lanes.AddTo(rows[0] + column, s0 & lanes);
        if (TRows.Value > 1)
            Lanes.AddTo(rows[1] + column, s1 & lanes);
        if (TRows.Value > 2)
            Lanes.AddTo(rows[2] + column, s2 & lanes);
        if (TRows.Value > 3)
            Lanes.AddTo(rows[3] + column, s3 & lanes);
    }

    private struct One : ICount
    {
        public static int Value => 1;
    }

    private struct Two : ICount
    {
        public static int Value => 2;
    }

    private struct Three : ICount
    {
        public static int Value => 3;
    }

    private struct Four : ICount
    {
        public static int Value => 4;
    }
}
