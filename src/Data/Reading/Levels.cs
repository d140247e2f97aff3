using System.Text;
using System.Text.Unicode;

namespace Composable;

/// <summary>The distinct values of a text column, numbered as they were added. Several threads may look them up at once.</summary>
internal sealed class Levels
{
    private const int ShortText = 256;

    private readonly Dictionary<string, int> _codes = new(StringComparer.Ordinal);

    public Levels(IEnumerable<string>? names = null)
    {
        foreach (string name in names ?? [])
            Add(name);
    }

    public int Count => _codes.Count;

    public IEnumerable<string> Names => _codes.Keys;

    private static Encoding Legacy => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Bytes that are not UTF-8 are taken for the code page that Western spreadsheets write.</summary>
    public static string Decode(ReadOnlySpan<byte> text) => (Utf8.IsValid(text) ? Encoding.UTF8 : Legacy).GetString(text);

    public void Add(string name) => _codes.TryAdd(name, _codes.Count);

    /// <summary>The number of a value, or −1.</summary>
    public int Find(ReadOnlySpan<byte> text)
    {
        Span<char> letters = stackalloc char[ShortText];
        bool isShort = Utf8.ToUtf16(text, letters, out _, out int length, replaceInvalidSequences: false) == System.Buffers.OperationStatus.Done;
        return _codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(isShort ? letters[..length] : Decode(text), out int code) ? code : -1;
    }

    /// <summary>In the order of their numbers if all are numbers, and else of their code units.</summary>
    public string[] Sorted()
    {
        static double Number(string name) => NumberText.Parse(name) ?? double.NaN;
        var ordinal = Names.Order(StringComparer.Ordinal);
        return Names.All(static name => double.IsFinite(Number(name))) ? [.. ordinal.ToList().OrderBy(Number)] : [.. ordinal];
    }
}
