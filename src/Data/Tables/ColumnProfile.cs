namespace Composable;

/// <summary>A number such as 1,234, whose mark may stand for decimals or for thousands, and its place.</summary>
internal sealed record DoubtfulNumber(string Text, int Piece, int Line)
{
    public char Mark => Text.Contains(',', StringComparison.Ordinal) ? ',' : '.';

    /// <summary>Sums in euros group their digits by points as often as not, whatever parts the cells.</summary>
    public bool IsEuros => Mark == '.' && Text.Contains('€', StringComparison.Ordinal);
}

/// <summary>What the first rows of a column hold.</summary>
internal sealed class ColumnProfile
{
    private const int Few = 3;

    /// <summary>With more other texts than one in this many, "2 years" is a category beside "10+ years", and no measurement.</summary>
    private const int CellsPerStray = 20;

    /// <summary>Labels such as "2 stars" with more values than this are measurements.</summary>
    private const int MostNamedClasses = 20;

    /// <summary>Shorter numbers, such as ages, often have one length.</summary>
    private const int ShortestCode = 3;

    private readonly List<byte[]> _values = [];
    private readonly List<byte[]> _words = [];
    private Dictionary<string, int>? _units;
    private HashSet<double>? _amounts;
    private int _numbers;
    private int _texts;
    private int _withWords;
    private double _last;
    private string? _padded;
    private int _codeLength;
    private int _codes;

    public int Numbers => _numbers + (IsMeasured ? _withWords : 0);

    public int NonZeros { get; private set; }

    public int Texts => _texts + (IsMeasured ? 0 : _withWords);

    public int Placeholders { get; private set; }

    /// <summary>Whether each number is one more than the one before.</summary>
    public bool IsCounting { get; private set; } = true;

    public bool AreSingle { get; private set; } = true;

    /// <summary>The numbers that can be read only with a decimal point.</summary>
    public int Points { get; private set; }

    /// <summary>The numbers that can be read only with a decimal comma.</summary>
    public int Commas { get; private set; }

    /// <summary>A mark that can only stand for thousands, as the comma in 2,966.06.</summary>
    public char? ThousandsMark { get; private set; }

    /// <summary>The first number whose mark may stand for either.</summary>
    public DoubtfulNumber? Doubtful { get; private set; }

    /// <summary>Whether there are numbers such as 950, beside which 1.200 is likely to mean 1200.</summary>
    public bool HasHundreds { get; private set; }

    /// <summary>The unit that most of the numbers have, such as % or kg.</summary>
    public string? Unit { get; private set; }

    /// <summary>The units of a column whose every cell is a number with one, if they differ.</summary>
    public IEnumerable<string> MixedUnits => _units?.Count > 1 && _texts + _numbers == 0 ? _units.Keys : [];

    public bool HasTwoValues => _values.Count == 2;

    /// <summary>A few words among many numbers are mistakes, to be named. They do not make the column text.</summary>
    public bool IsText => !IsMeasured && (Texts > Numbers || (_words.Count >= Few && 10 * Texts > Numbers + Texts));

    /// <summary>Whether its words are likelier to be mistakes than values: they are rare, or none comes twice.</summary>
    public bool AreWordsStray => 10 * Texts <= Numbers + Texts || Texts <= _words.Count;

    /// <summary>A number with a leading zero, such as 01010, if all are whole.</summary>
    public string? PaddedCode => Points + Commas == 0 && Doubtful is null ? _padded : null;

    /// <summary>Whether all numbers are bare digits, and equally many.</summary>
    public bool HasLengthOfCodes => _codeLength >= ShortestCode && _codes == Numbers;

    /// <summary>Whether the cells are numbers with one word for their unit, as in "12 kg".</summary>
    public bool IsMeasured { get; private set; }

    /// <summary>Whether such cells have two values, or a few that recur, as the names of classes do.</summary>
    public bool HasFewAmounts => _amounts?.Count is int count and <= MostNamedClasses && (count == 2 || 2 * count <= _withWords);

    /// <summary>How many numbers other than 0 have no unit.</summary>
    public int BareNumbers { get; private set; }

    /// <summary>Profiles the first pieces, and more while some column has shown no value.</summary>
    public static ColumnProfile[] Take(TablePieces pieces, TableHead head)
    {
        ColumnProfile[] columns = [.. head.Names.Select(static _ => new ColumnProfile())];
        bool IsNeeded(int piece) =>
            piece == 0 || pieces.Before[piece].Rows < 100 || columns.Any(static column => column.Numbers + column.Texts == 0);
        for (int piece = 0; piece < pieces.Count && IsNeeded(piece); piece++)
        {
            using var chunk = pieces.Read(piece, out var records);
            while (records.TryNext(out var record))
            {
                var cells = new CsvCells(record, head.Separator);
                for (int column = 0; column < columns.Length && cells.TryNext(out var cell); column++)
                    columns[column].Add(cell, piece, records.Line);
            }
        }

        Array.ForEach(columns, static column => column.SettleUnit());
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
        cell = cell[..Math.Min(cell.Length, Limits.CellBytes)];
        if (PaddedCodes.IsPadded(cell))
            _padded ??= Levels.Decode(cell);
        if ((_codes == 0 || cell.Length == _codeLength) && PaddedCodes.IsDigits(cell))
            (_codeLength, _codes) = (cell.Length, _codes + 1);

        bool hasPoint = NumberText.TryParse(cell, out double value);
        if (hasPoint || NumberText.TryParse(cell, out value, (byte)','))
        {
            AddNumber(value);
            _numbers++;
            BareNumbers += value == 0 ? 0 : 1;
            if (Cell.MayBeThousands(cell))
                Doubtful ??= new(Levels.Decode(cell), piece, line);
            else if (cell.ContainsAny(".,"u8))
                AddDecimalMark(hasPoint ? '.' : ',');
            else
                HasHundreds |= value is >= 100 and < 1000;
        }
        else if (Cell.IsPlaceholder(cell))
        {
            Placeholders += cell.IsEmpty ? 0 : 1;
            return;
        }
        else if (Quantity.Of(cell) is not { } quantity || !TryAdd(quantity, cell, piece, line))
        {
            AddOther(cell);
        }

        Remember(_values, cell);
    }

    /// <summary>Infinity and 1e999 were meant as numbers, and will be refused as such.</summary>
    private void AddOther(ReadOnlySpan<byte> cell)
    {
        if (NumberText.IsNotFinite(cell) || NumberText.Read(cell, out _) == cell.Length)
        {
            _numbers++;
            return;
        }

        _texts++;
        Remember(_words, cell);
    }

    private bool TryAdd(Quantity quantity, ReadOnlySpan<byte> cell, int piece, int line)
    {
        bool suitsPoint = quantity.TryRead('.', ',', out double byPoint), suitsComma = quantity.TryRead(',', '.', out double byComma);
        if (!suitsPoint && !suitsComma)
            return false;

        AddNumber(suitsPoint ? byPoint : byComma);
        if (quantity.Unit.Length > 0)
            (_units ??= [])[quantity.Unit] = _units.GetValueOrDefault(quantity.Unit) + 1;

        if (Quantity.IsWord(quantity.Unit) && !quantity.IsUnitFirst)
        {
            _withWords++;
            if ((_amounts ??= []).Count <= MostNamedClasses)
                _amounts.Add(_last);

            Remember(_words, cell);
        }
        else
        {
            _numbers++;
        }

        // Money that is written the English way, as $1,200, has no decimal comma.
        bool isEnglishMoney = suitsPoint && quantity.IsUnitFirst && quantity.Unit is not ("R$" or "kr");
        suitsComma &= !(isEnglishMoney && quantity.Digits.Contains(',', StringComparison.Ordinal));
        if (suitsPoint != suitsComma)
        {
            char mark = suitsPoint ? '.' : ',', other = NumberStyle.OtherMark(mark);
            AddDecimalMark(mark);
            ThousandsMark ??= quantity.Digits.Contains(other, StringComparison.Ordinal) ? other : null;
        }
        else if (byPoint != byComma)
        {
            Doubtful ??= new(Levels.Decode(cell), piece, line);
        }

        return true;
    }

    private void AddNumber(double value)
    {
        IsCounting &= _numbers + _withWords == 0 || value == _last + 1;
        _last = value;
        NonZeros += value == 0 ? 0 : 1;
        AreSingle &= (float)value == value;
    }

    private void AddDecimalMark(char mark)
    {
        Points += mark == '.' ? 1 : 0;
        Commas += mark == ',' ? 1 : 0;
    }

    /// <summary>A unit on a few of the numbers is a mistake, and is refused later.</summary>
    private void SettleUnit()
    {
        if (_units?.MaxBy(static pair => pair.Value) is not var (unit, count) || 2 * count < NonZeros)
            return;

        // Beside bare amounts, a ledger's credit or debit is a sign, and only its keeper knows which.
        if (BareNumbers > 0 && unit.ToUpperInvariant().TrimEnd('.') is "CR" or "DR")
            return;

        int strays = _texts + _withWords - count;
        bool needsWords = _withWords >= count && Quantity.IsWord(unit);
        IsMeasured = needsWords && CellsPerStray * strays <= _texts + _withWords + _numbers && count > _numbers;
        Unit = IsMeasured || !needsWords ? unit : null;
    }
}
