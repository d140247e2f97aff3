using static System.FormattableString;

namespace Composable;

/// <summary>Arrays that never move and are not cleared, for data and solver buffers.</summary>
internal static class PinnedArray
{
    /// <summary>So few bytes are taken to fit, which spares small runs a question to the collector.</summary>
    private const long AlwaysFits = 1 << 26;

    /// <summary>The share of the available memory that buffers may take.</summary>
    private const double UsableShare = 0.8;

    /// <summary>Whether this many bytes leave room for the rest of the program.</summary>
    public static bool Fits(double bytes) =>
        bytes < AlwaysFits || bytes <= UsableShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void CheckTotal(double bytes)
    {
        if (!Fits(bytes))
        {
            throw new InsufficientMemoryException(
                Invariant($"This needs at least {bytes * 1e-9:0.#} GB, which does not fit in memory."));
        }
    }

    public static unsafe T[] Allocate<T>(long length)
        where T : unmanaged
    {
        CheckTotal((double)length * sizeof(T));
        if (length > Array.MaxLength)
        {
            throw new InsufficientMemoryException(
                $"This needs an array of {length} items, and the most that one can hold is {Array.MaxLength}.");
        }

        return TryAllocate<T>(length) ?? throw new InsufficientMemoryException(
            Invariant($"This needs another {Math.Ceiling(1e-6 * length * sizeof(T))} MB, which does not fit in memory."));
    }

    /// <summary>Returns null where <see cref="Allocate"/> throws.</summary>
    public static unsafe T[]? TryAllocate<T>(long length)
        where T : unmanaged
    {
        if (length > Array.MaxLength || !Fits((double)length * sizeof(T)))
            return null;

        T[] items;
        try
        {
            items = GC.AllocateUninitializedArray<T>((int)length, pinned: true);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }

        fixed (T* start = items)
            HugePages.Request(start, length * sizeof(T));

        return items;
    }
}
