using System.Buffers;

namespace Composable;

/// <summary>A record near the top of a table, with the lines and bytes that lie before it and through its end.</summary>
internal sealed record HeadRecord(byte[][] Cells, byte[] Text, int Line, int LinesThrough, int BytesThrough)
{
    private static readonly SearchValues<byte> RuleLetters = SearchValues.Create("-=+|:,; \t"u8);

    public CellKind[] Kinds => field ??= Array.ConvertAll(Cells, static cell => Cell.Classify(cell));

    public int Filled => Cells.Count(static cell => cell.Length > 0);

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Reach => Array.FindLastIndex(Cells, static cell => cell.Length > 0) + 1;

    public bool HasFraction => Cells.Where((_, column) => Kinds[column] == CellKind.Number).Any(static cell => cell.ContainsAny(".,"u8));

    /// <summary>Whether it is a line of dashes, such as Markdown and SQL shells draw under a header.</summary>
    public bool IsRule => IsRuleText(Text);

    public static bool IsRuleText(ReadOnlySpan<byte> text) =>
        !text.ContainsAnyExcept(RuleLetters) && (text.IndexOf("---"u8) >= 0 || text.IndexOf("==="u8) >= 0);

    public CellKind Kind(int column) => column < Cells.Length ? Kinds[column] : CellKind.Empty;

    /// <summary>A cell's plain number, with either decimal mark, or NaN.</summary>
    public double Number(int column)
    {
        byte[] cell = column < Cells.Length ? Cells[column] : [];
        return NumberText.TryParse(cell, out double value) || NumberText.TryParse(cell, out value, (byte)',') ? value : double.NaN;
    }

    public bool Repeats(HeadRecord other) => CsvRecords.HaveSameCells(Text, other.Text);

    /// <summary>The same place in the text, taken for other cells.</summary>
    public HeadRecord WithCells(byte[][] cells) => new(cells, Text, Line, LinesThrough, BytesThrough);
}
