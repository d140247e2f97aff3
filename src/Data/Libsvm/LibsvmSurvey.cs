namespace Composable;

/// <summary>
/// What a quick first pass finds in a chunk without parsing it, so that the second can write to its final place. The counts are exact
/// for a valid file. Unless the survey is exact, the shape is a guess from the ends of each line and from the first line.
/// </summary>
/// <param name="Counts">The lines, rows and entries.</param>
/// <param name="Shape">The indices and values.</param>
/// <param name="Words">The labels that are not numbers, if any.</param>
/// <param name="HasNumbers">Whether some label is a number.</param>
/// <param name="Unseen">The entries that a model has no weight for. They are not counted otherwise.</param>
internal readonly record struct LibsvmSurvey(TextCounts Counts, LibsvmShape Shape, Levels? Words, bool HasNumbers, long Unseen)
{
    public static LibsvmSurvey Take(TextSource text, int chunk, bool isExact, LibsvmShape? modelShape)
    {
        using var lines = text.Read(chunk);
        var parser = new LibsvmLine(double.MaxValue);
        long rows = 0, entries = 0, unseen = 0, lowest = 1, highest = 0;
        (Levels? words, bool hasNumbers) = (null, false);
        while (lines.TryNextLine(out var line))
        {
            if (!LibsvmLine.TrySplit(line, modelShape is not null, out var label, out var features))
                continue;
            if (NumberText.TryParse(label, out _))
                hasNumbers = true;
            else if (IsWord(label) && (words ??= new()).Count <= LabelCensus.MostClasses && words.Find(label) < 0)
                words.Add(Levels.Decode(label));

            if ((rows++ == 0 || isExact) && parser.Parse(features) is null && isExact)
            {
                var kept = parser.Indices[modelShape?.Within(parser.Indices) ?? ..];
                (entries, unseen) = (entries + kept.Length, unseen + parser.Indices.Length - kept.Length);
                (lowest, highest) = kept.IsEmpty ? (lowest, highest) : (Math.Min(lowest, kept[0]), Math.Max(highest, kept[^1]));
            }
            else if (!features.IsEmpty)
            {
                entries += features.Count((byte)':');
                int first = 0, last = features.LastIndexOfAny((byte)' ', (byte)'\t') + 1;
                lowest = Math.Min(lowest, LibsvmLine.ReadIndex(features, ref first));
                highest = LibsvmLine.ReadIndex(features, ref last) is <= Limits.Columns and var index ? Math.Max(highest, index) : highest;
            }
        }

        return new(new TextCounts(lines.Lines, rows, entries), new LibsvmShape((int)lowest, (int)highest, parser.Kind), words, hasNumbers, unseen);
    }

    /// <summary>Whether a label that is not a number can be the name of a class.</summary>
    public static bool IsWord(ReadOnlySpan<byte> label) =>
        label.Length is > 0 and <= Limits.CellBytes && !label.ContainsAny(":,"u8) && !NumberText.IsNotFinite(label);
}
