using System.Numerics.Tensors;

namespace Composable;

internal static class LibsvmReader
{
    public static Dataset<T> Read<T>(TextSource text)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var survey = new LibsvmSurvey(text);
        var total = survey.Before[^1];
        if (total.Rows == 0)
            throw new DataFormatException(text.Name, null, "it has no rows.");

        T[] labels = PinnedArray.Allocate<T>(total.Rows);
        var needed = new LibsvmShape[text.Chunks];

        // Where the survey guessed too small a shape, the pass finds the true one and is run once more.
        for (var shape = survey.Shape; ; shape = needed.Aggregate(shape, static (all, one) => all.Including(one)))
        {
            var matrix = MatrixBuilder<T>.Create(labels.Length, shape.Columns, total.Entries, shape.Kind);
            var room = shape with { Kind = matrix.Holds };
            Chunked.ForEach(text.Chunks, chunk =>
            {
                needed[chunk] = Fill(text, chunk, survey, room, matrix, labels);
                return true;
            });

            if (needed.All(one => room.Including(one) == room))
                return new Dataset<T>(labels, matrix.Build()) { Layout = new() { FirstIndex = shape.LowestIndex } };
        }
    }

    /// <summary>Writes a chunk's rows as far as they fit in <paramref name="room"/>, and returns the shape that they need.</summary>
    private static LibsvmShape Fill<T>(TextSource text, int chunk, LibsvmSurvey survey, LibsvmShape room, MatrixBuilder<T> matrix, T[] labels)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var lines = text.Read(chunk);
        var (firstLine, row, entry) = survey.Before[chunk];
        var end = survey.Before[chunk + 1];
        double largest = NumberText.Largest<T>();
        var parser = new LibsvmLine(largest);
        int lowest = 1, highest = 0;
        while (lines.TryNextLine(out var line))
        {
            if (!LibsvmLine.TrySplit(line, out var label, out var features))
                continue;

            string? fault = NumberText.TryParse(label, out double value) && Math.Abs(value) <= largest ? parser.Parse(features) : BadLabel(label);
            if (fault is not null)
                throw new DataFormatException(text.Name, firstLine + lines.Lines, fault);

            var indices = parser.Indices;
            if (row == end.Rows || entry + indices.Length > end.Entries)
                throw Changed(text);
            if (!indices.IsEmpty)
                (lowest, highest) = (Math.Min(lowest, indices[0]), Math.Max(highest, indices[^1]));
            if (lowest >= room.LowestIndex && highest <= room.HighestIndex)
            {
                TensorPrimitives.Subtract(indices, room.LowestIndex, indices);
                matrix.Write((int)row, entry, indices, parser.Values);
            }

            labels[row++] = value.To<T>();
            entry += indices.Length;
        }

        return row == end.Rows && entry == end.Entries ? new LibsvmShape(lowest, highest, parser.Kind) : throw Changed(text);
    }

    private static IOException Changed(TextSource text) => new($"{text.Name} changed while it was being read.");

    private static string BadLabel(ReadOnlySpan<byte> label) =>
        label.Contains((byte)':') ? $"the row starts with {NumberText.Quote(label)}, and has no label."
        : label.Contains((byte)',') ? $"the label {NumberText.Quote(label)} is not a number. A row can have only one label, and its decimal mark is a point."
        : $"the label {NumberText.Complaint(label)}.";
}
