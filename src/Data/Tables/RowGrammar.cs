namespace Composable;

/// <summary>All that the parsers of one table share: where each cell goes, and how to complain about it.</summary>
internal sealed class RowGrammar
{
    /// <summary>It mends every gap, since it also leaves out the rows that lack a label or a weight.</summary>
    private static readonly string[] Fill = ["--missing", "fill"];

    private readonly TableHead _head;
    private readonly ReadOptions _options;

    public RowGrammar(TableHead head, ColumnProfile[] profiles, TablePlan plan, NumberStyle style, ReadOptions options, LinearModel? model)
    {
        (_head, _options, Style, IsForModel) = (head, options, style, model is not null);
        Profiles = profiles;
        (Slots, FeatureSlots) = (plan.Used, plan.Features.Count);
        (LabelSlot, WeightSlot) = (plan.Label is null ? -1 : FeatureSlots, plan.Weight is null ? -1 : Slots.Length - 1);
        Missing = options.Missing ?? (model?.Layout.FillsMissing == true ? MissingCells.Fill : MissingCells.Refuse);
        Levels = [.. Slots.Select(static column => column.Levels is null ? null : new Levels(column.Levels, column.IgnoresCase))];
        LabelMayBeAbsent = !plan.IsLabelDeclaredText;
        IsAllNumbers = plan.Features.All(static column => column.Levels is null);
        SlotOf = [.. head.Names.Select(static _ => -1)];
        foreach (var (slot, column) in Slots.Index())
            SlotOf[column.Position] = slot;

        Runs = new int[SlotOf.Length];
        for (int column = Runs.Length - 1; column >= 0; column--)
        {
            if (SlotOf[column] is >= 0 and var slot && Levels[slot] is null)
                Runs[column] = 1 + (column + 1 < Runs.Length && SlotOf[column + 1] == slot + 1 ? Runs[column + 1] : 0);
        }
    }

    /// <summary>What the first rows hold, for each column of the table.</summary>
    public ColumnProfile[] Profiles { get; }

    /// <summary>The columns that are read. A parser has a value for each.</summary>
    public SourceColumn[] Slots { get; }

    /// <summary>How many of the slots, from the first, give features.</summary>
    public int FeatureSlots { get; }

    public int LabelSlot { get; }

    public int WeightSlot { get; }

    /// <summary>Each column's slot, or −1.</summary>
    public int[] SlotOf { get; }

    /// <summary>For each column, how many from it on hold numbers and have consecutive slots.</summary>
    public int[] Runs { get; }

    public Levels?[] Levels { get; }

    public bool IsAllNumbers { get; }

    public bool IsForModel { get; }

    /// <summary>Whether a word such as NA among labels that are text means no label.</summary>
    public bool LabelMayBeAbsent { get; }

    public MissingCells Missing { get; }

    public NumberStyle Style { get; }

    public byte Separator => _head.Separator;

    public NoteLines? Notes => _head.Notes;

    public string Place(int column) => column < _head.Names.Length && !_head.IsUnnamed[column]
        ? $"column {column + 1} ({NumberText.Quote(_head.Names[column])})"
        : $"column {column + 1}";

    public RowFault Ragged(int cells) => new(
        $"it has {cells} {(cells == 1 ? "cell" : "cells")}, "
        + $"and the {(_head.HeaderLine is { } line ? $"header on line {line}" : "table")} has {SlotOf.Length}. "
        + $"Cells were split at {_head.SeparatorName}, so one that holds that needs quotes; "
        + $"{_options.Hint("--separator", nameof(ReadOptions.Separator))} chooses another.");

    public RowFault NotARow(NoteKind kind, ReadOnlySpan<byte> record) => new(
        $"{NumberText.Quote(record)} looks like {NoteLines.Name(kind)}. "
        + $"Remove it, or use {_options.Hint("--skip-notes", nameof(ReadOptions.SkipNotes))} to pass over such lines.",
        [["--skip-notes"]]);

    public RowFault TooLong(int column)
    {
        string reason = $"the cell in {Place(column)} is {Limits.LongCell}.";
        string ignore = _options.Hint("--ignore", nameof(ReadOptions.Ignore), _head.Names[column]);
        return IsForModel || SlotOf[column] >= FeatureSlots
            ? new(reason)
            : new($"{reason} Use {ignore} to leave out the column.", [["--ignore", _head.Argument(column)]]);
    }

    public RowFault Absent(int column, ReadOnlySpan<byte> cell)
    {
        string reason = $"{Place(column)} {(cell.IsEmpty ? "is empty" : $"has no value, but {NumberText.Quote(cell)}")}. "
            + $"Use {_options.Hint("--missing drop", "Missing = Drop")} to leave out such rows";
        if (SlotOf[column] < FeatureSlots)
        {
            reason += $", or {_options.Hint("--missing fill", "Missing = Fill")} to fill such cells";
            if (!IsForModel)
                reason += $", or {_options.Hint("--ignore", nameof(ReadOptions.Ignore), _head.Names[column])} to leave out the column";
        }
        else if (!cell.IsEmpty && Levels[SlotOf[column]] is not null)
        {
            reason += $", or {_options.Hint("--text", nameof(ReadOptions.Text), _head.Names[column])} if that is a class";
            return new(reason + ".", Fill, ["--text", _head.Argument(column)]);
        }

        return new(reason + ".", Fill);
    }

    public RowFault NotANumber(int column, ReadOnlySpan<byte> cell)
    {
        string name = _head.Names[column], start = $"in {Place(column)}, {NumberText.Complaint(cell)}";
        string? unit = Slots[SlotOf[column]].Unit;
        bool isFixed = IsForModel || SlotOf[column] == WeightSlot, isLabel = SlotOf[column] == LabelSlot;
        string[] asText = ["--text", _head.Argument(column)], ignored = ["--ignore", _head.Argument(column)];
        string[][] asGap = isFixed || Profiles[column].AreWordsStray ? [["--numbers", _head.Argument(column)]] : [];
        string[][] remedies = isFixed ? asGap : isLabel ? [.. asGap, asText] : [.. asGap, asText, ignored];
        if (Quantity.Of(cell) is { } quantity && !NumberText.TryParse(cell, out _, Style.DecimalMark))
        {
            if (quantity.Unit.Length > 0 && quantity.Unit != unit)
            {
                string own = $"in {Place(column)}, {NumberText.Quote(cell)} has the unit {NumberText.Quote(quantity.Unit)}";
                string others = $"the numbers {(IsForModel ? "that the model was trained on" : "of the column")}";
                return new($"{own}, and {others} have {(unit is null ? "none" : NumberText.Quote(unit))}. Write them all alike.", remedies);
            }

            char mark = (char)Style.DecimalMark, other = NumberStyle.OtherMark(mark);
            bool isGrouped = quantity.TryRead(mark, other, out _);
            if (isGrouped || quantity.TryRead(other, mark, out _))
            {
                string advice = $"{_options.Hint("--decimal", nameof(ReadOptions.DecimalMark))} sets that mark, "
                    + $"and {_options.Hint("--thousands", nameof(ReadOptions.ThousandsMark))} one between groups of digits.";
                return new($"{start} with a decimal {Style.DecimalName}. {advice}", isGrouped ? [["--thousands", $"{other}"]] : remedies);
            }
        }

        string gap = $"Correct it, or use {_options.Hint("--numbers", nameof(ReadOptions.Numbers), name)} to take such cells as gaps";
        if (isFixed)
            return new($"{start}. {gap}.", remedies);

        string text = $"{_options.Hint("--text", nameof(ReadOptions.Text), name)} to take the column as text";
        string ignore = isLabel ? "" : $", or {_options.Hint("--ignore", nameof(ReadOptions.Ignore), name)} to leave it out";
        return new($"{start}, though the column holds numbers. {gap}, or {text}{ignore}.", remedies);
    }
}
