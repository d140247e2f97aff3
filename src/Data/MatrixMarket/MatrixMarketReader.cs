using System.Text;

namespace Composable;

/// <summary>Reads the banner, the size and then the entries. Memory grows with what the file holds, not with what it declares.</summary>
internal sealed class MatrixMarketReader(TextSource text, double largestValue)
{
    private long _line;
    private bool _hasBanner;
    private bool _isArray;
    private bool _isPattern;

    /// <summary>What an entry's mirror image is multiplied by: 0 in a general matrix.</summary>
    private int _mirror;
    private Triplets? _entries;
    private long _declared;
    private long _found;
    private int _row;
    private int _column;
    private int _side;

    public Triplets Read()
    {
        for (int chunk = 0; chunk < text.Chunks; chunk++)
        {
            using var lines = text.Read(chunk);
            while (lines.TryNextLine(out var line))
            {
                _line++;
                line = line[Ascii.Trim(line)].TrimEnd((byte)0x1A);
                if (line.IsEmpty || (_hasBanner && line[0] == '%'))
                    continue;

                if (!_hasBanner)
                    ReadBanner(line);
                else if (_entries is null)
                    ReadSize(line);
                else
                    ReadEntry(line);
            }
        }

        if (_entries is null)
            throw new DataFormatException(text.Name, null, _hasBanner ? "it ends before the line that gives the size." : "it is empty.");
        if (_found < _declared)
        {
            throw new DataFormatException(
                text.Name, null, $"it declares {_declared} entries, but ends after {_found}. It may have been cut short.");
        }

        return _entries;
    }

    private void ReadBanner(ReadOnlySpan<byte> line)
    {
        string banner = Encoding.UTF8.GetString(line[..Math.Min(line.Length, 200)]).ToLowerInvariant();
        string[] words = banner.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (words is not ["%%matrixmarket" or "%matrixmarket", "matrix", "coordinate" or "array", var field, var symmetry])
            throw Fault($"expected a banner such as '%%MatrixMarket matrix coordinate real general', but found {NumberText.Quote(line)}.");
        if (field == "complex" || symmetry == "hermitian")
            throw Fault("the matrix is complex, and only real matrices are supported.");

        (_hasBanner, _isArray, _isPattern) = (true, words[2] == "array", field == "pattern");
        if (field is not ("real" or "double" or "integer" or "unsigned-integer" or "pattern") || (_isArray && _isPattern))
            throw Fault($"the field {NumberText.Quote(field)} is not real, integer or, for coordinates, pattern.");

        _mirror = symmetry switch
        {
            "general" => 0,
            "symmetric" => 1,
            "skew-symmetric" => -1,
            _ => throw Fault($"the symmetry {NumberText.Quote(symmetry)} is not general, symmetric or skew-symmetric."),
        };
    }

    private void ReadSize(ReadOnlySpan<byte> line)
    {
        long rows = Whole(ref line, "the number of rows", 0, Limits.Columns);
        long columns = Whole(ref line, "the number of columns", 0, Limits.Columns);
        if (_isArray)
            _declared = _mirror == 0 ? rows * columns : rows * (rows + _mirror) / 2;
        else
            _declared = Whole(ref line, "the number of entries", 0, Array.MaxLength);

        CheckEnd(line);
        if (_mirror != 0 && rows != columns)
            throw Fault($"a symmetric matrix must be square, but this one is {rows} × {columns}.");

        (_entries, _row) = (new Triplets((int)rows, (int)columns), _mirror < 0 ? 1 : 0);
    }

    private void ReadEntry(ReadOnlySpan<byte> line)
    {
        if (_found++ == _declared)
            throw Fault($"there are more entries than the {_declared} declared.");
        if (!_isArray)
        {
            _row = (int)Whole(ref line, "the row", 1, _entries!.Rows) - 1;
            _column = (int)Whole(ref line, "the column", 1, _entries.Columns) - 1;
        }

        double value = _isPattern ? 1 : Value(ref line);
        CheckEnd(line);
        _entries!.Add(_row, _column, value);
        if (_mirror < 0 && _row == _column && value != 0)
            throw Fault("a skew-symmetric matrix has only zeros on its diagonal.");
        if (_mirror != 0 && _row != _column)
        {
            // Either triangle will do, but entries in both would be counted twice.
            int side = Math.Sign(_row - _column);
            if (_side == -side)
            {
                throw Fault("a symmetric matrix lists one triangle, but this file has entries in both. "
                    + "If it lists them all, its banner should say 'general'.");
            }

            _side = side;
            _entries.Add(_column, _row, _mirror * value);
        }

        if (_isArray && ++_row == _entries.Rows)
            (_row, _column) = (_mirror == 0 ? 0 : _column + (_mirror < 0 ? 2 : 1), _column + 1);
    }

    private long Whole(scoped ref ReadOnlySpan<byte> line, string what, long least, long most)
    {
        var token = Tokens.Take(ref line);
        if (NumberText.TryParse(token, out double value) && double.IsInteger(value) && value >= least && value <= most)
            return (long)value;

        string found = token.IsEmpty ? "missing" : NumberText.Quote(token);
        throw Fault($"{what} must be a whole number from {least} to {most}, but is {found}.");
    }

    private double Value(scoped ref ReadOnlySpan<byte> line)
    {
        var token = Tokens.Take(ref line);

        // Fortran writes 1.5D+02.
        scoped var number = token;
        if (token.Length <= 64 && token.IndexOfAny("dD"u8) is > 0 and var mark)
        {
            Span<byte> copy = stackalloc byte[64];
            token.CopyTo(copy);
            copy[mark] = (byte)'e';
            number = copy[..token.Length];
        }

        return NumberText.TryParse(number, out double value) && Math.Abs(value) <= largestValue
            ? value
            : throw Fault(token.IsEmpty ? "the value is missing." : $"the value {NumberText.Complaint(token)}.");
    }

    private void CheckEnd(ReadOnlySpan<byte> rest)
    {
        if (!rest.IsEmpty && rest[0] != '%')
            throw Fault($"{NumberText.Quote(rest)} is more than the banner allows on this line.");
    }

    private DataFormatException Fault(string reason) => new(text.Name, _line, reason);
}
