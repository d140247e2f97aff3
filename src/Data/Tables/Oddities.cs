namespace Composable;

/// <summary>What a table has among its rows: its header again, byte-order marks, and rows of empty cells that were kept.</summary>
internal readonly record struct Oddities(long Headers = 0, long Marks = 0, long EmptyRows = 0)
{
    public static Oddities operator +(Oddities a, Oddities b) => new(a.Headers + b.Headers, a.Marks + b.Marks, a.EmptyRows + b.EmptyRows);
}
