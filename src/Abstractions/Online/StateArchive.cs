using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>Named numbers of a run. The same calls save them or restore them, so a component lists its state once.</summary>
public sealed class StateArchive
{
    private readonly bool _isRestoring;

    internal StateArchive(Dictionary<string, byte[]>? saved = null)
    {
        Entries = saved ?? [];
        _isRestoring = saved is not null;
    }

    internal Dictionary<string, byte[]> Entries { get; }

    /// <summary>Saves or restores one value. Its name should start with the component's.</summary>
    /// <exception cref="InvalidDataException">The saved state has no such value.</exception>
    public void Keep<TItem>(string name, ref TItem value)
        where TItem : unmanaged => Keep(name, new Span<TItem>(ref value));

    /// <summary>Saves or restores a vector.</summary>
    /// <exception cref="InvalidDataException">The saved state has no such vector, or one of another length.</exception>
    public unsafe void Keep<TItem>(string name, Span<TItem> values)
        where TItem : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        if (!_isRestoring)
        {
            Entries.Add(name, bytes.ToArray());
            return;
        }

        byte[] saved = Entries.GetValueOrDefault(name) ?? throw Mismatch(name, "is missing");
        if (saved.Length != bytes.Length)
            throw Mismatch(name, $"has {saved.Length / sizeof(TItem)} items, and this run needs {values.Length}");
        saved.CopyTo(bytes);
    }

    /// <summary>Saves a size that a resumed run must share, or checks it.</summary>
    /// <exception cref="InvalidDataException">It was saved with another value.</exception>
    public void Match(string name, int size)
    {
        int saved = size;
        Keep(name, ref saved);
        if (saved != size)
            throw Mismatch(name, $"is {saved}, and this run has {size}");
    }

    internal bool Has(string name) => Entries.ContainsKey(name);

    private static InvalidDataException Mismatch(string name, string fault) =>
        new($"The saved state has another shape: '{name}' {fault}. Resume with the options that it was saved with.");
}
