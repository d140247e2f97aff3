using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Cuts text into records, which are lines unless a quoted cell holds a line break. Blank records, repeats of the header, notes and
/// byte-order marks are passed over.
/// </summary>
internal ref struct CsvRecords(ReadOnlySpan<byte> text, byte lineEnd, byte separator, bool startsInQuotes = false)
{
    private readonly ReadOnlySpan<byte> _text = text;
    private readonly bool _hasQuotes = text.Contains((byte)'"');
    private readonly byte _headerInitial;

    /// <summary>The header's text. A record that repeats it, as in files that were joined, is passed over.</summary>
    public ReadOnlySpan<byte> Header
    {
        readonly get;
        init
        {
            field = value;
            _headerInitial = value.TrimStart("\" "u8) is [var first, ..] ? first : default;
        }
    }

    /// <summary>Whether a record of empty cells is a row. A line without any cell never is.</summary>
    public bool KeepsEmptyRows { readonly get; init; }

    /// <summary>Tells which records are notes to pass over.</summary>
    public NoteLines? Notes { readonly get; init; }

    /// <summary>Gets the notes that are passed over, and the rows that look like notes.</summary>
    public NoteLog? Log { readonly get; init; }

    /// <summary>What was met so far besides plain rows.</summary>
    public Oddities Oddities { readonly get; private set; }

    /// <summary>Whether the latest record has a line break in a cell.</summary>
    public readonly bool SpansLines => Lines > Line;

    /// <summary>Whether the text so far ends inside a quoted cell.</summary>
    public bool InQuotes { readonly get; private set; } = startsInQuotes;

    /// <summary>The bytes taken so far.</summary>
    public int Consumed { readonly get; private set; }

    /// <summary>The lines taken so far.</summary>
    public int Lines { readonly get; private set; }

    /// <summary>The line, from 1, on which the latest record starts.</summary>
    public int Line { readonly get; private set; }

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    public static bool IsBlank(ReadOnlySpan<byte> record, byte separator)
    {
        foreach (byte letter in record)
        {
            if (letter != separator && letter is not ((byte)' ' or (byte)'\t' or (byte)'"'))
                return false;
        }

        return true;
    }

    /// <summary>Whether two records differ at most in their quotes and spaces, as headers that two programs wrote may.</summary>
    public static bool HaveSameCells(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
    {
        for (int here = 0, there = 0; ; here++, there++)
        {
            while (here < one.Length && IsDress(one[here]))
                here++;

            while (there < other.Length && IsDress(other[there]))
                there++;

            if (here == one.Length || there == other.Length)
                return here == one.Length && there == other.Length;
            if (one[here] != other[there])
                return false;
        }
    }

    /// <summary>Takes the next record that starts in this text.</summary>
    public bool TryNext(out ReadOnlySpan<byte> record)
    {
        while (Consumed < _text.Length)
        {
            if (_text[Consumed] == ByteOrderMark[0] && !InQuotes && _text[Consumed..].StartsWith(ByteOrderMark))
            {
                Consumed += ByteOrderMark.Length;
                Oddities += new Oddities(Marks: 1);
                continue;
            }

            (int start, bool isContinued, Line) = (Consumed, InQuotes, Lines + 1);
            do
            {
                var rest = _text[Consumed..];
                var line = rest.IndexOf(lineEnd) is >= 0 and var length ? rest[..(length + 1)] : rest;
                (Consumed, Lines, InQuotes) = (Consumed + line.Length, Lines + 1, _hasQuotes ? EndsInQuotes(line) : InQuotes);
            }
            while (InQuotes && Consumed < _text.Length);

            record = _text[start..Consumed].TrimEnd("\r\n\u001A"u8);
            if (!isContinued && (InQuotes || ((IsPlainlyRow(record) || IsRow(record)) && !IsNote(record))))
                return true;
        }

        record = default;
        return false;
    }

    private static bool IsDress(byte letter) => letter is (byte)'"' or (byte)' ';

    /// <summary>Most records show by their first byte that they are neither blank nor the header.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsPlainlyRow(scoped ReadOnlySpan<byte> record) =>
        record is [> (byte)'"' and var first, ..] && first != separator && first != _headerInitial;

    private bool IsRow(scoped ReadOnlySpan<byte> record)
    {
        if (IsBlank(record, separator))
        {
            bool hasCells = KeepsEmptyRows && (record.Contains((byte)'"') || (separator != ' ' && record.Contains(separator)));
            Oddities += new Oddities(EmptyRows: hasCells ? 1 : 0);
            return hasCells;
        }

        if (Header.IsEmpty || !HaveSameCells(record, Header))
            return true;

        Oddities += new Oddities(Headers: 1);
        return false;
    }

    /// <summary>A record of several lines may be cut by a chunk's end, where it has to count as it does when whole.</summary>
    private readonly bool IsNote(scoped ReadOnlySpan<byte> record)
    {
        if (Notes is null || SpansLines)
            return false;

        var kind = Notes.Skipped(record);
        bool isSkipped = kind != NoteKind.None;
        Log?.Add(isSkipped ? kind : Notes.Suspected(record), isSkipped, Line, record);
        return isSkipped;
    }

    /// <summary>A quote opens a cell only at the cell's start, so one that means inches is plain text.</summary>
    private readonly bool EndsInQuotes(ReadOnlySpan<byte> line)
    {
        bool isInside = InQuotes;
        for (int at = 0; line[at..].IndexOf((byte)'"') is >= 0 and var skipped; at++)
        {
            at += skipped;
            if (!isInside)
                isInside = EndsCell(line[..at]);
            else if (line[(at + 1)..].StartsWith((byte)'"'))
                at++;
            else
                isInside = false;
        }

        return isInside;
    }

    private readonly bool EndsCell(ReadOnlySpan<byte> text)
    {
        text = separator == ' ' ? text : text.TrimEnd((byte)' ');
        return text.IsEmpty || text[^1] == separator || (separator == ' ' && text[^1] == '\t');
    }
}
