using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Scratch or the tape: spans of one length, for the values and for each of their derivatives.</summary>
/// <param name="Storage">Which of the two.</param>
/// <param name="Spans">The keys of the spans' locals.</param>
internal sealed record Arena(Storage Storage, string[] Spans)
{
    /// <summary>The key of the local that says how many elements are in use.</summary>
    public string Top => Storage == Storage.Tape ? "tapeTop" : "scratchTop";

    /// <summary>Those from which a routine allocates.</summary>
    public static Arena[] Of(Block routine)
    {
        var spans = MemoryWriter.Cells(routine).ToLookup(static cell => cell.Storage, Key);
        var allocated = routine.All().OfType<Allocate>().Select(static allocation => allocation.Storage).Distinct();
        return [.. allocated.Select(storage => new Arena(storage, [.. spans[storage].Distinct()]))];
    }

    /// <summary>The key of the span that holds a cell. The space keeps it apart from the generator's other locals.</summary>
    public static string Key(Cell cell) => " " + cell.Name;
}
