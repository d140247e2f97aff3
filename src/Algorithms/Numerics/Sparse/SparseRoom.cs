namespace Composable;

/// <summary>How large a sparse matrix of derivatives may be.</summary>
internal static class SparseRoom
{
    /// <summary>An entry, its plans and a factor's share take up to this many bytes.</summary>
    private const double BytesPerEntry = 64;

    /// <summary>Entries are counted in an int.</summary>
    private const double MostCounted = 1 << 30;

    /// <summary>The entries that are wanted, halved until they fit in memory.</summary>
    public static int Entries(double wanted)
    {
        double entries = Math.Min(wanted, MostCounted);
        while (!PinnedArray.Fits(BytesPerEntry * entries))
            entries /= 2;

        return (int)entries;
    }
}
