namespace Composable;

/// <summary>Parses one line of LIBSVM text, "label index:value …", into buffers that it reuses.</summary>
internal sealed class LibsvmLine(double largestValue)
{
    private int[] _indices = new int[64];
    private double[] _values = new double[64];
    private int _count;

    /// <summary>The indices as the file has them, in rising order.</summary>
    public Span<int> Indices => _indices.AsSpan(0, _count);

    public Span<double> Values => _values.AsSpan(0, _count);

    /// <summary>The narrowest storage for all values since this parser was made.</summary>
    public ValueKind Kind { get; private set; }

    /// <summary>Splits off the label and drops any comment and query id. Returns false for a line with no row.</summary>
    public static bool TrySplit(ReadOnlySpan<byte> line, bool mayLackLabel, out ReadOnlySpan<byte> label, out ReadOnlySpan<byte> features)
    {
        if (line.IndexOf((byte)'#') is >= 0 and var comment)
            line = line[..comment];

        // A DOS end-of-file mark, and the byte-order mark of a second file that was appended, are not content.
        line = line[System.Text.Ascii.Trim(line)].TrimEnd((byte)0x1A);
        features = line.StartsWith("\uFEFF"u8) ? line[3..].TrimStart(" \t"u8) : line;
        var whole = features;
        label = Tokens.Take(ref features);
        if (mayLackLabel && label.Contains((byte)':'))
        {
            label = default;
            features = whole;
        }

        if (features.StartsWith("qid:"u8))
            Tokens.Take(ref features);

        return !whole.IsEmpty;
    }

    /// <summary>Reads the digits at <paramref name="at"/>. A number too large for an index comes back as some such number.</summary>
    public static long ReadIndex(ReadOnlySpan<byte> text, ref int at)
    {
        long index = 0;
        int position = at;
        for (; (uint)position < (uint)text.Length && (uint)(text[position] - '0') <= 9; position++)
            index = Math.Min((10 * index) + (text[position] - '0'), int.MaxValue);

        at = position;
        return index;
    }

    /// <summary>Returns what is wrong with the features, or null.</summary>
    public string? Parse(ReadOnlySpan<byte> features)
    {
        int count = 0, at = 0;
        long previous = -1;
        bool isSorted = true, areOnes = true, areSingle = true;
        while (at < features.Length)
        {
            int start = at;
            long index = ReadIndex(features, ref at);
            if (at == start || (uint)at >= (uint)features.Length || features[at++] != ':' || index > Limits.Columns)
                return Diagnose(features[start..]);

            int length = NumberText.Read(features[at..], out double value);
            at += length;
            if (length == 0 || !(Math.Abs(value) <= largestValue) || (at < features.Length && !Tokens.IsSpace(features[at])))
                return Diagnose(features[start..]);

            while (at < features.Length && Tokens.IsSpace(features[at]))
                at++;

            if (count == _indices.Length)
                Grow();

            (_indices[count], _values[count++]) = ((int)index, value);
            isSorted &= index > previous;
            areOnes &= value == 1;
            areSingle &= (float)value == value;
            previous = index;
        }

        _count = count;
        Kind = (ValueKind)Math.Max((int)Kind, areOnes ? 0 : areSingle ? 1 : 2);
        return isSorted ? null : Sort();
    }

    private static string Diagnose(ReadOnlySpan<byte> rest)
    {
        var token = Tokens.Take(ref rest);
        int colon = token.IndexOf((byte)':'), digits = 0;
        long index = ReadIndex(token, ref digits);
        return colon <= 0 ? $"expected index:value, but found {NumberText.Quote(token)}."
            : digits != colon ? $"the index of {NumberText.Quote(token)} is not a whole number from 0 up."
            : index > Limits.Columns
                ? $"the index {NumberText.Quote(token[..colon])} is over the limit of {Limits.Columns}. Renumber or hash the features."
            : $"at index {index}, {NumberText.Complaint(token[(colon + 1)..])}.";
    }

    private string? Sort()
    {
        Indices.Sort(Values);
        for (int k = 1; k < _count; k++)
        {
            if (_indices[k] == _indices[k - 1])
                return $"index {_indices[k]} appears twice.";
        }

        return null;
    }

    private void Grow()
    {
        Array.Resize(ref _indices, 2 * _indices.Length);
        Array.Resize(ref _values, _indices.Length);
    }
}
