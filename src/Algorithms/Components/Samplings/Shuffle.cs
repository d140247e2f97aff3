namespace Composable;

/// <summary>Draws distinct numbers below a bound, at a constant cost for each.</summary>
internal readonly struct Shuffle
{
    private Shuffle(Buffer<int> items) => Items = items;

    /// <summary>A permutation that starts with the latest draw.</summary>
    public Buffer<int> Items { get; }

    public static Shuffle Create<T>(ref SolverState<T> state, int bound)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var items = state.Reserve<int>(bound);
        for (int i = 0; i < bound; i++)
            items[i] = i;

        return new Shuffle(items);
    }

    public Span<int> Draw(scoped ref RandomSource random, int count) => Draw(ref random, Items, count);

    /// <summary>Moves a uniform sample of the items to the front, and returns it.</summary>
    public static Span<int> Draw(scoped ref RandomSource random, Span<int> items, int count)
    {
        for (int i = 0; i < count; i++)
        {
            int other = i + random.Next(items.Length - i);
            (items[i], items[other]) = (items[other], items[i]);
        }

        return items[..count];
    }
}
