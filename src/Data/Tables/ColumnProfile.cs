namespace Composable;

/// <summary>What the first rows of a column hold.</summary>
internal sealed class ColumnProfile
{
    private const int Few = 3;

    private readonly List<byte[]> _values = [];
    private readonly List<byte[]> _words = [];
    private double _last;

    public int Numbers { get; private set; }

    public int NonZeros { get; private set; }

    public int Texts { get; private set; }

    public int Placeholders { get; private set; }

    /// <summary>Whether each number is one more than the one before.</summary>
    public bool IsCounting { get; private set; } = true;

    public bool AreSingle { get; private set; } = true;

    /// <summary>Numbers with a point or with a comma that can only be a decimal mark.</summary>
    public (int Points, int Commas) Marks { get; private set; }

    /// <summary>The first number, such as 1,234, whose mark may as well stand for thousands.</summary>
    public (string Text, int Piece, int Line)? Doubtful { get; private set; }

    public bool HasTwoValues => _values.Count == 2;

    /// <summary>A few words among many numbers are mistakes, to be named. They do not make the column text.</summary>
    public bool IsText => Texts > Numbers || (_words.Count >= Few && 10 * Texts > Numbers + Texts);

    /// <summary>Profiles the first pieces, and more while some column has shown no value.</summary>
    public static ColumnProfile[] Take(TablePieces pieces, TableHead head)
    {
        ColumnProfile[] columns = [.. head.Names.Select(static _ => new ColumnProfile())];
        for (int piece = 0; piece < pieces.Count && (piece == 0 || pieces.Before[piece].Rows < 100 || columns.Any(static column => column.Numbers + column.Texts == 0)); piece++)
        {
            using var chunk = pieces.Read(piece, out var records);
            while (records.TryNext(out var record))
            {
                var cells = new CsvCells(record, head.Separator);
                for (int column = 0; column < columns.Length && cells.TryNext(out var cell); column++)
                    columns[column].Add(cell, piece, records.Line);
            }
        }

        return columns;
    }

    private static void Remember(List<byte[]> seen, ReadOnlySpan<byte> cell)
    {
        for (int index = 0; index < Few; index++)
        {
            if (index == seen.Count)
                seen.Add(cell.ToArray());
            if (cell.SequenceEqual(seen[index]) || seen.Count == Few)
                return;
        }
    }

    private void Add(ReadOnlySpan<byte> cell, int piece, int line)
    {
        bool hasPoint = NumberText.TryParse(cell, out double value), isPlain = hasPoint || NumberText.TryParse(cell, out value, (byte)',');
        var kind = isPlain ? CellKind.Number : Cell.Classify(cell);
        if (kind is CellKind.Empty or CellKind.Placeholder)
        {
            Placeholders += kind == CellKind.Placeholder ? 1 : 0;
            return;
        }

        Remember(_values, cell);
        if (kind == CellKind.Text)
        {
            Texts++;
            Remember(_words, cell);
            return;
        }

        IsCounting &= Numbers++ == 0 || value == _last + 1;
        (_last, NonZeros, AreSingle) = (value, NonZeros + (value == 0 ? 0 : 1), AreSingle && (float)value == value);
        if (isPlain && Cell.MayBeThousands(cell))
            Doubtful ??= (Levels.Decode(cell), piece, line);
        else if (isPlain && cell.ContainsAny(".,"u8))
            Marks = hasPoint ? (Marks.Points + 1, Marks.Commas) : (Marks.Points, Marks.Commas + 1);
    }
}
