namespace Composable;

/// <summary>Draws from a fixed distribution in constant time, by Walker's alias method.</summary>
internal readonly struct AliasTable
{
    private readonly Buffer<Entry> _entries;

    private AliasTable(Buffer<Entry> entries) => _entries = entries;

    /// <summary>Masses need not add up to 1. If none is positive, all are taken as equal.</summary>
    public static AliasTable Create<T>(ref SolverState<T> state, ReadOnlySpan<T> masses)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double total = 0;
        for (int i = 0; i < masses.Length; i++)
        {
            if (!(masses[i] >= T.Zero && T.IsFinite(masses[i])))
                throw new ArgumentException($"Item {i} cannot be drawn by its weight, which is negative or not finite.");
            total += masses[i].ToDouble();
        }

        var table = state.Reserve<Entry>(masses.Length);
        var entries = table.Span;
        int heaviest = 0;
        for (int i = 0; i < masses.Length; i++)
        {
            double share = total > 0 ? masses[i].ToDouble() / total * masses.Length : 1;
            entries[i] = new Entry { Threshold = share, Share = share, Alias = -1 };
            heaviest = share > entries[heaviest].Share ? i : heaviest;
        }

        // Each light item is topped up from a heavy one, which may become light in turn.
        int heavy = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            int light = i;
            while (light <= i && entries[light] is { Threshold: < 1, Alias: < 0 })
            {
                while (heavy < entries.Length - 1 && entries[heavy].Threshold < 1)
                    heavy++;

                // Rounding can leave no heavy item for the last sliver.
                bool isHeavy = !(entries[heavy].Threshold < 1);
                entries[light].Alias = isHeavy ? heavy : heaviest;
                if (isHeavy)
                    entries[heavy].Threshold -= 1 - entries[light].Threshold;
                light = heavy;
            }
        }

        return new AliasTable(table);
    }

    public int Draw(ref RandomSource random)
    {
        int slot = random.Next(_entries.Length);
        return random.NextDouble() < _entries[slot].Threshold ? slot : _entries[slot].Alias;
    }

    /// <summary>An item's probability times the number of items.</summary>
    public double Share(int item) => _entries[item].Share;

    private struct Entry
    {
        public double Threshold;
        public double Share;
        public int Alias;
    }
}
