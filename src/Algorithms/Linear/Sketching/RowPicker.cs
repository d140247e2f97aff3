namespace Composable;

/// <summary>Keeps a row with probability min(1, curvature/threshold), by a hash of its place, so that threads agree.</summary>
internal readonly struct RowPicker(double threshold, ulong seed)
{
    /// <summary>What the row counts for: its curvature over its probability, or 0 if it is not kept.</summary>
    public double Weigh(int place, double curvature)
    {
        // Multiples of the golden ratio are spread more evenly than random numbers, which steadies the number of rows kept.
        double chance = (long)((seed + ((ulong)place * 0x9E3779B97F4A7C15)) >> 11) * (1.0 / (1L << 53));
        return curvature > chance * threshold ? double.MaxNative(curvature, threshold) : 0;
    }

    /// <summary>That weight in one byte: the leading bits of a float, counted from those of the threshold. It is good to 6%.</summary>
    public byte Pick(int place, double curvature) =>
        Weigh(place, curvature) is > 0 and var weight ? (byte)Math.Min(255, 1 + ((BitConverter.SingleToUInt32Bits((float)(weight / threshold)) - 0x3F780000) >> 20)) : (byte)0;

    public double WeightOf(byte pick) => threshold * BitConverter.UInt32BitsToSingle(0x3F800000 + ((pick - 1u) << 20));
}
