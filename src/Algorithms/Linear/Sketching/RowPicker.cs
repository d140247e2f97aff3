namespace Composable;

/// <summary>Keeps a row with probability min(1, curvature/threshold), by a hash of its place, so that threads agree.</summary>
internal readonly struct RowPicker(double threshold, ulong seed)
{
    /// <summary>2⁶⁴ over the golden ratio.</summary>
    private const ulong GoldenStep = 0x9E3779B97F4A7C15;

    /// <summary>The bits of the float 1.</summary>
    private const uint OneBits = 0x3F800000;

    /// <summary>A pick keeps 3 of a float's 23 bits of fraction. Half of the last one is added first, to round to nearest.</summary>
    private const int DroppedBits = 20;
    private const uint HalfStep = 1u << (DroppedBits - 1);

    /// <summary>What the row counts for: its curvature over its probability, or 0 if it is not kept.</summary>
    public double Weigh(int place, double curvature)
    {
        // Multiples of the golden ratio are spread more evenly than random numbers, which steadies the number of rows kept.
        double chance = (long)((seed + ((ulong)place * GoldenStep)) >> 11) * (1.0 / (1L << 53));
        return curvature > chance * threshold ? double.MaxNative(curvature, threshold) : 0;
    }

    /// <summary>That weight in one byte: the leading bits of a float, counted from those of the threshold. It is good to 6%.</summary>
    public byte Pick(int place, double curvature)
    {
        double weight = Weigh(place, curvature);
        if (!(weight > 0))
            return 0;

        uint bits = BitConverter.SingleToUInt32Bits((float)(weight / threshold));
        return (byte)Math.Min(byte.MaxValue, 1 + ((bits - (OneBits - HalfStep)) >> DroppedBits));
    }

    public double WeightOf(byte pick) => threshold * BitConverter.UInt32BitsToSingle(OneBits + ((pick - 1u) << DroppedBits));
}
