using System.Runtime.InteropServices;

namespace Composable;

internal static class Labels
{
    /// <summary>The first row whose label is neither of two, or −1.</summary>
    public static int FirstOther<T>(ReadOnlySpan<T> labels, T low, T high)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int row = 0;
        foreach (var some in MemoryMarshal.Cast<T, Vector<T>>(labels))
        {
            if (!Vector.AllWhereAllBitsSet(Vector.Equals(some, new Vector<T>(low)) | Vector.Equals(some, new Vector<T>(high))))
                break;

            row += Vector<T>.Count;
        }

        while (row < labels.Length && (labels[row] == low || labels[row] == high))
            row++;

        return row < labels.Length ? row : -1;
    }

    public static T[] Signs<T>(ReadOnlySpan<T> labels, T positive)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] signs = PinnedArray.Allocate<T>(labels.Length);
        for (int row = 0; row < labels.Length; row++)
            signs[row] = T.CreateTruncating(labels[row] == positive ? 1 : -1);

        return signs;
    }
}
