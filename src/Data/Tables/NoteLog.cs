namespace Composable;

/// <summary>The notes of one kind in a table, and the first of them.</summary>
/// <param name="Kind">What they look like.</param>
/// <param name="IsSkipped">Whether they were passed over, or read as rows.</param>
/// <param name="Line">The line of the first.</param>
/// <param name="Quote">The start of its text, for a message.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct NoteTally(NoteKind Kind, bool IsSkipped, long Line, string Quote, long Count);

/// <summary>Counts the notes that were met in a text, which has to be walked in order.</summary>
internal sealed class NoteLog
{
    private readonly List<NoteTally> _tallies = [];

    public IReadOnlyList<NoteTally> Tallies => _tallies;

    public void Add(NoteKind kind, bool isSkipped, int line, ReadOnlySpan<byte> record)
    {
        if (kind != NoteKind.None)
            Add(new NoteTally(kind, isSkipped, line, NumberText.Quote(record), Count: 1));
    }

    /// <summary>Takes in the log of a later part of the text.</summary>
    public void Include(NoteLog part, long linesBefore)
    {
        foreach (var tally in part._tallies)
            Add(tally with { Line = linesBefore + tally.Line });
    }

    private void Add(NoteTally more)
    {
        int index = _tallies.FindIndex(tally => tally.Kind == more.Kind && tally.IsSkipped == more.IsSkipped);
        if (index < 0)
            _tallies.Add(more);
        else
            _tallies[index] = _tallies[index] with { Count = _tallies[index].Count + more.Count };
    }
}
