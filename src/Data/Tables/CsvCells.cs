using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Cuts a record into cells, without their quotes and the spaces around them. A space as the separator stands for any run of spaces
/// and tabs.
/// </summary>
internal ref struct CsvCells(ReadOnlySpan<byte> record, byte separator)
{
    private readonly ReadOnlySpan<byte> _record = separator == ' ' ? record.Trim(" \t"u8) : record;
    private int _at;

    /// <summary>What is wrong with the latest cell's quotes, if anything.</summary>
    public string? Fault { readonly get; private set; }

    /// <summary>Takes cells for as long as they are plain numbers and there is room, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int TakeNumbers(Span<double> values, byte decimalMark, double largest)
    {
        // A decimal comma between commas needs quotes, so no plain number has one. No cell without quotes holds a line feed.
        decimalMark = decimalMark == separator ? (byte)'\n' : decimalMark;
        var text = _record;
        int at = _at, count = 0;
        for (byte end = separator; count < values.Length && at < text.Length; count++)
        {
            // Tables that LIBSVM would keep sparse are full of these.
            if ((uint)(at + 1) < (uint)text.Length && text[at + 1] == end && (uint)(text[at] - '0') <= 9)
            {
                (values[count], at) = (text[at] - '0', at + 2);
                continue;
            }

            int next = at + NumberText.Read(text[at..], out double value, decimalMark);
            if (next == at || ((uint)next < (uint)text.Length && text[next] != end) || !(Math.Abs(value) <= largest))
                break;

            (values[count], at) = (value, next + 1);
        }

        _at = at;
        return count;
    }

    public bool TryNext(out ReadOnlySpan<byte> cell)
    {
        cell = default;
        if (_at > _record.Length)
            return false;

        var rest = separator == ' ' ? _record[_at..].TrimStart(" \t"u8) : _record[_at..].TrimStart((byte)' ');
        int closed = rest.StartsWith((byte)'"') ? AfterQuotes(rest) : 0;
        int found = separator == ' ' ? rest[closed..].IndexOfAny((byte)' ', (byte)'\t') : rest[closed..].IndexOf(separator);
        int length = found >= 0 ? closed + found : rest.Length;
        _at = _record.Length - rest.Length + length + 1;
        cell = Trim(rest[closed..length]);

        // Most programs that write tabs quote nothing, so a quotation that text follows is part of the cell.
        if (closed > 0 && separator == '\t' && !cell.IsEmpty && !rest[..closed].ContainsAny("\t\r\n"u8))
        {
            cell = Trim(rest[..length]);
            return true;
        }

        if (closed > 0 && Fault is null)
        {
            Fault = cell.IsEmpty ? null : $"{NumberText.Quote(cell)} follows a closing quote. A quote inside a quoted cell has to be doubled";
            cell = Trim(Unescape(rest[1..(closed - 1)]));
        }

        return true;
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        while (true)
        {
            cell = cell[System.Text.Ascii.Trim(cell)];
            if (cell.StartsWith("\u00A0"u8))
                cell = cell[2..];
            else if (cell.EndsWith("\u00A0"u8))
                cell = cell[..^2];
            else
                return cell;
        }
    }

    /// <summary>Halves doubled quotes, and makes every line break a line feed.</summary>
    private static ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> inner)
    {
        if (!inner.ContainsAny((byte)'"', (byte)'\r'))
            return inner;

        byte[] plain = new byte[inner.Length];
        int length = 0;
        for (int at = 0; at < inner.Length; at += inner[at] == '"' || inner[at..].StartsWith("\r\n"u8) ? 2 : 1)
            plain[length++] = inner[at] == '\r' ? (byte)'\n' : inner[at];

        return plain.AsSpan(0, length);
    }

    private int AfterQuotes(ReadOnlySpan<byte> rest)
    {
        for (int at = 1; rest[at..].IndexOf((byte)'"') is >= 0 and var skipped; at += skipped + 2)
        {
            if (!rest[(at + skipped + 1)..].StartsWith((byte)'"'))
                return at + skipped + 1;
        }

        Fault = "a quote is opened and never closed";
        return rest.Length;
    }
}
