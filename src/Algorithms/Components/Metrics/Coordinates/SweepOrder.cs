namespace Composable;

/// <summary>
/// A random order in which neighbours come in groups, since their lines lie together in memory. Coordinate descent needs no more
/// sweeps than in a wholly random order, unless neighbours are alike and keep their order: then it needs up to three times as many.
/// </summary>
internal static class SweepOrder
{
    /// <summary>Larger groups are no faster to read.</summary>
    private const int LargestGroup = 16;

    /// <summary>Groups are made smaller so that there are this many, and a few variables are shuffled one by one.</summary>
    private const int LeastGroups = 256;

    /// <summary>Fills <paramref name="order"/> with its own positions.</summary>
    /// <param name="order">Room for the order.</param>
    /// <param name="shufflesGroups">Whether each group is shuffled too, which makes a sweep about a sixth slower.</param>
    /// <param name="random">The source of the order.</param>
    public static void Draw(Span<int> order, bool shufflesGroups, ref RandomSource random)
    {
        int size = Math.Clamp(order.Length / LeastGroups, 1, LargestGroup), groups = order.Length / size;
        for (int group = 0; group < groups; group++)
            order[group] = group * size;

        Shuffle.Draw(ref random, order[..groups], groups);
        if (size == 1)
            return;

        // The groups begin at a new place each time. They are written from the back, which leaves the unread starts alone.
        long shift = random.Next(order.Length);
        for (int group = groups; group >= 0; group--)
        {
            int place = group * size;
            var members = order.Slice(place, Math.Min(size, order.Length - place));
            Count(members, shift + (group < groups ? order[group] : place), order.Length);
            if (shufflesGroups)
                Shuffle.Draw(ref random, members, members.Length);
        }
    }

    /// <summary>Writes the numbers from <paramref name="first"/> on, which go round at <paramref name="bound"/>.</summary>
    private static void Count(Span<int> numbers, long first, int bound)
    {
        for (int k = 0; k < numbers.Length; k++)
            numbers[k] = (int)(first + k < bound ? first + k : first + k - bound);
    }
}
