using System.Text;
using System.Text.Unicode;

namespace Composable;

/// <summary>The distinct values of a text column, numbered as they were added. Several threads may look them up at once.</summary>
internal sealed class Levels
{
    public const int WesternCodePage = 1252;

    private const int ShortText = 256;

    public static readonly string[] TruthWords = ["false", "true", "no", "yes"];

    private readonly Dictionary<string, int> _codes = new(StringComparer.Ordinal);

    /// <summary>For each of the truth words, the code of its first spelling or −1. Null where their case counts.</summary>
    private readonly int[]? _truthCodes;

    /// <param name="names">The first values. They all stay apart, so that their numbers hold.</param>
    /// <param name="ignoresCase">Whether true, false, yes and no are each one value in any letter case.</param>
    public Levels(IEnumerable<string>? names = null, bool ignoresCase = false)
    {
        _truthCodes = ignoresCase ? [.. TruthWords.Select(static _ => -1)] : null;
        foreach (string name in names ?? [])
            Append(name);
    }

    public bool HasTruthWords => _truthCodes?.Any(static code => code >= 0) == true;

    /// <summary>Whether a truth word has been met in a second spelling.</summary>
    public bool HasMerged { get; private set; }

    public int Count => _codes.Count;

    public IEnumerable<string> Names => _codes.Keys;

    private static Encoding Legacy => field ??= CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;

    /// <summary>Bytes that are not UTF-8 are taken for the code page that Western spreadsheets write.</summary>
    public static string Decode(ReadOnlySpan<byte> text) => (Utf8.IsValid(text) ? Encoding.UTF8 : Legacy).GetString(text);

    public void Add(string name)
    {
        if (TruthCode(name) < 0)
            Append(name);
        else
            HasMerged |= !_codes.ContainsKey(name);
    }

    public void Add(Levels others)
    {
        HasMerged |= others.HasMerged;
        foreach (string name in others.Names)
            Add(name);
    }

    /// <summary>The number of a value, or −1.</summary>
    public int Find(ReadOnlySpan<byte> text)
    {
        Span<char> letters = stackalloc char[Math.Min(text.Length, ShortText)];
        bool isShort = Utf8.ToUtf16(text, letters, out _, out int length, replaceInvalidSequences: false) == System.Buffers.OperationStatus.Done;
        ReadOnlySpan<char> name = isShort ? letters[..length] : Decode(text);
        if (_codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int code))
            return code;

        code = TruthCode(name);
        if (code >= 0 && !HasMerged)
            HasMerged = true;

        return code;
    }

    /// <summary>In the order of their numbers if all are numbers, and else of their code units.</summary>
    public string[] Sorted()
    {
        static double Number(string name) => NumberText.Parse(name) ?? double.NaN;
        bool areTruths = HasTruthWords && Names.All(static name => name.Length == 0 || TruthWord(name) >= 0);
        var ordinal = Names.Order(areTruths ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
        return Names.All(static name => double.IsFinite(Number(name))) ? [.. ordinal.ToList().OrderBy(Number)] : [.. ordinal];
    }

    private static int TruthWord(ReadOnlySpan<char> name)
    {
        for (int word = 0; word < TruthWords.Length; word++)
        {
            if (name.Equals(TruthWords[word], StringComparison.OrdinalIgnoreCase))
                return word;
        }

        return -1;
    }

    private int TruthCode(ReadOnlySpan<char> name) =>
        _truthCodes is not null && TruthWord(name) is >= 0 and var word ? _truthCodes[word] : -1;

    private void Append(string name)
    {
        if (_codes.TryAdd(name, _codes.Count) && _truthCodes is not null && TruthWord(name) is >= 0 and var word && _truthCodes[word] < 0)
            _truthCodes[word] = _codes.Count - 1;
    }
}
