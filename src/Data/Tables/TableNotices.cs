using System.Text.RegularExpressions;

namespace Composable;

/// <summary>Says what was read from a table and assumed, and which columns deserve a look.</summary>
internal sealed partial class TableNotices(TableHead head, TablePlan plan, ColumnProfile[] profiles, ReadOptions options)
{
    private const int MostSuspicions = 8;

    public static string List(IEnumerable<string> names, int most) =>
        string.Join(", ", names.Take(most).Select(static name => NumberText.Quote(name))) + (names.Skip(most).Any() ? ", …" : "");

    public static IEnumerable<string> Unseen(RowGrammar grammar, TableSurvey? survey) =>
        from slot in Enumerable.Range(0, survey is null ? 0 : grammar.FeatureSlots)
        where survey!.Unseen[slot] > 0
        select $"In {grammar.Place(grammar.Slots[slot].Position)}, {Count(survey!.Unseen[slot], "cell")} "
            + "had a text that the model has not seen, which adds nothing to a prediction.";

    public string Summary(TextSource text, long rows, RowGrammar grammar, TableSurvey? survey)
    {
        string[] encoded = [.. plan.Features.Where(static column => column.Levels is not null).Select(static column => column.Name)];
        string[] measured = [.. plan.Used.Where(static column => column.Unit is not null).Select(static column => column.Name)];
        string header = head.HeaderLine is { } line ? $"header on line {line}" : "no header";
        string assumed = options.Label is null && !grammar.IsForModel ? ", assumed" : "";
        string?[] facts =
        [
            $"{Count(rows, "row")}, {Count(plan.FeatureCount, "feature")}",
            options.IsArff ? "ARFF" : $"{text.EncodingName}, split at {head.SeparatorName}, decimal {grammar.Style.DecimalName}",
            grammar.Style.ThousandsMark is { } mark ? $"'{mark}' for thousands" : null,
            options.IsArff ? null : header + (head.Titles > 0 ? $", {Count(head.Titles, "title line")} passed over" : ""),
            plan.Label is null ? "no labels" : $"labels in {grammar.Place(plan.Label.Position)}{assumed}",
            plan.Weight is null ? null : $"weights in {grammar.Place(plan.Weight.Position)}",
            encoded.Length == 0 ? null : $"one-hot {List(encoded, 8)}",
            measured.Length == 0 ? null : $"numbers as written, without their units, in {List(measured, 8)}",
            survey?.Filled > 0 ? $"{Count(survey.Filled, "empty cell")} filled" : null,
            survey?.Dropped > 0 ? $"{Count(survey.Dropped, "row")} with an empty cell left out" : null,
        ];
        return $"Read {text.Name}: {string.Join("; ", facts.OfType<string>())}.";
    }

    /// <summary>The notes that were passed over, and the rows that look like notes and were used.</summary>
    public IEnumerable<string> Notes(NoteLog log)
    {
        foreach (var (kind, isSkipped, line, quote, count) in log.Tallies)
        {
            string finding = $"{quote}, on line {line}, looks like {NoteLines.Name(kind)}";
            string others = count == 1 ? "" : $", as {(count == 2 ? "was" : "were")} {Count(count - 1, "more such line")}";
            string skip = options.Hint("--skip-notes", nameof(options.SkipNotes));
            yield return isSkipped
                ? $"{finding}. It was passed over{others}."
                : $"{finding}. It was read as a row{others}. To pass over such lines, use {skip}.";
        }
    }

    public LabelAdvice? LabelAdvice()
    {
        if (options.Label is not null)
            return null;

        SourceColumn[] twoValued = [.. plan.Features.Where(column => profiles[column.Position].HasTwoValues)];
        string assumption = $"The labels were assumed to be column {NumberText.Quote(plan.Label!.Name)}.";
        if (twoValued is not [var first, ..])
            return new($"{assumption} {options.Hint("--label", nameof(options.Label))} chooses another.", null);

        string example = options.Hint("--label", nameof(options.Label), first.Name);
        string others = List(twoValued.Select(static column => column.Name), 6);
        string advice = $"{assumption} To choose another, use for example {example}. Two values are in {others}.";
        return new(advice, head.Argument(first.Position));
    }

    public string NoRowLeft(RowGrammar grammar)
    {
        string ignore = options.Hint("--ignore", nameof(options.Ignore));
        var empty = plan.Used.LastOrDefault(column => profiles[column.Position] is { Numbers: 0, Texts: 0 });
        return "every row lacks a value, so none is left. " + (empty is null
            ? $"Leave out the columns that are mostly empty with {ignore}."
            : $"There is none at all in {grammar.Place(empty.Position)}.");
    }

    /// <summary>A unit does not scale its number, so 0.05 beside 5% is likely to be misread.</summary>
    public IEnumerable<string> BareNumbers(RowGrammar grammar) =>
        from column in plan.Used.Where(column => column.Unit is not null && profiles[column.Position].BareNumbers > 0).Take(MostSuspicions)
        select $"In {grammar.Place(column.Position)}, numbers without a unit were taken to be in {NumberText.Quote(column.Unit!)}, "
            + $"as {(grammar.IsForModel ? "the model's" : "the others")} are.";

    /// <summary>What was passed over, or taken one way where there was another.</summary>
    public IEnumerable<string> Assumptions(Oddities oddities)
    {
        string noHeader = options.Hint("--no-header", nameof(options.HasHeader));
        string separator = options.Hint("--separator", nameof(options.Separator));
        if (head.IsHeaderNumbered && !head.HasWords)
            yield return $"Line {head.HeaderLine} counts up by one, and was taken for the header. If it is a row, use {noHeader}.";
        if (plan is { Features: [], Label: not null } && head.Names.Length == 1)
            yield return $"The table has only one column. If it should have more, name the character between them with {separator}.";
        if (plan.OmitsRowNames)
            yield return "Column 1 has no name and holds row names or row numbers, so it was left out.";
        if (oddities.Headers > 0)
            yield return $"The header is repeated, and was passed over on {Count(oddities.Headers, "line")}.";
        if (oddities.Marks > 0)
            yield return $"A byte-order mark was passed over at the start of {Count(oddities.Marks, "line")}.";
        if (oddities.EmptyRows > 0)
            yield return $"The table has {Count(oddities.EmptyRows, "row")} of empty cells. Each keeps its place among the predictions.";

        foreach (var twins in head.Twins.Take(MostSuspicions))
        {
            string positions = string.Join(" and ", twins.Take(MostSuspicions).Select(static column => column + 1));
            yield return $"Columns {positions} have the same name, {NumberText.Quote(twins.Key)}. "
                + $"The name stands for column {twins.First() + 1}; give a position for another.";
        }
    }

    public IEnumerable<string> Suspicions(long rows, NumberStyle style, string?[] codes) =>
        plan.Features.Append(plan.Label!)
            .SelectMany(column => (string?[])[SuspectCode(column, codes[column.Position]), SuspectMark(column, style) ?? Suspect(column, rows)])
            .OfType<string>().Take(MostSuspicions);

    private static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    [GeneratedRegex(@"^(?i:(.*[ _.-])?(id|uuid|guid)|index|unnamed: 0)$|[a-z](Id|ID)$")]
    private static partial Regex IdentifierName();

    [GeneratedRegex(@"\p{L}\p{M}+|[\u00C0-\u024F]")]
    private static partial Regex AccentedLetter();

    /// <summary>
    /// A text without what two typists would write differently: case, spaces, a full stop, the width of letters and the coding of
    /// accents.
    /// </summary>
    private static string Outline(string text)
    {
        var letters = text.TrimEnd('.')
            .Where(static letter => !char.IsWhiteSpace(letter))
            .Select(static letter => char.ToUpperInvariant(Narrow(letter)));
        return AccentedLetter().Replace(string.Concat(letters), "?");
    }

    /// <summary>The ASCII character that a full-width one stands for.</summary>
    private static char Narrow(char letter) => letter is > '\uFF00' and < '\uFF5F' ? (char)(letter - 0xFEE0) : letter;

    /// <summary>Nobody pads an amount with zeros, and one slope through postcodes means nothing.</summary>
    private string? SuspectCode(SourceColumn column, string? code) =>
        column is { Levels: null, WordsAreGaps: false } && !options.IsArff && code is not null
            ? $"Column {NumberText.Quote(column.Name)} has numbers with leading zeros, such as {NumberText.Quote(code)}, which were read as "
                + $"amounts. If they are codes, use {options.Hint("--text", nameof(options.Text), column.Name)}."
            : null;

    private string? SuspectMark(SourceColumn column, NumberStyle style)
    {
        bool isGuess = options.DecimalMark is null && style.ThousandsMark is null && column.Levels is null;
        return isGuess && profiles[column.Position] is { Points: 0, Commas: 0, HasHundreds: true, Doubtful: { } number }
            ? $"In column {NumberText.Quote(column.Name)}, the mark in {NumberText.Quote(number.Text)} was read as the decimal mark. "
                + $"If it stands for thousands, use {options.Hint($"--thousands {number.Mark}", nameof(options.ThousandsMark))}."
            : null;
    }

    private string? Suspect(SourceColumn column, long rows)
    {
        var (profile, levels, name) = (profiles[column.Position], column.Levels, NumberText.Quote(column.Name));
        bool differsByRow = levels is null ? profile is { IsCounting: true, Numbers: >= 10 } : rows >= 10 && 2L * levels.Count > rows;
        string? likeness = column == plan.Label ? null
            : levels?.Where(static level => level.Length > 0).Take(5).ToList() is [_, ..] some && some.All(Cell.IsDate) ? "a date"
            : differsByRow || IdentifierName().IsMatch(column.Name) ? "an identifier"
            : null;
        string? mixture = levels is null || !profile.IsText || options.Text.Contains(column.Name) ? null
            : profile.MixedUnits.Any() ? $"has numbers in different units ({List(profile.MixedUnits, 3)}), and was read as text"
            : profile.Numbers > 0 ? "has both numbers and text, and was read as text"
            : null;
        if (likeness is not null)
        {
            string opening = mixture is null ? "" : mixture + ". It ";
            string cost = levels is null ? "" : $", and makes {Count(levels.Count, "feature")}";
            string ignore = options.Hint("--ignore", nameof(options.Ignore), column.Name);
            return $"Column {name} {opening}looks like {likeness}{cost}. To leave it out, use {ignore}.";
        }

        if (mixture is not null)
        {
            string numbers = options.Hint("--numbers", nameof(options.Numbers), column.Name);
            return $"Column {name} {mixture}." + (profile.Numbers > 0 ? $" To take its words as gaps, use {numbers}." : "");
        }

        var twins = levels?.GroupBy(Outline).FirstOrDefault(static group => group.Key.Length > 1 && group.Count() > 1);
        return twins is null ? null : $"Column {name} has texts that look alike, and count as different: {List(twins, 3)}.";
    }
}
