using System.Numerics.Tensors;

namespace Composable;

/// <summary>Reads LIBSVM texts as one data set, a piece for each of their chunks.</summary>
internal sealed class LibsvmReader : RowReader
{
    private readonly (TextSource Text, int Chunk)[] _pieces;
    private readonly LinearModel? _model;
    private readonly long _unseen;
    private readonly bool _isExact;
    private Levels? _classes;

    public LibsvmReader(IReadOnlyList<TextSource> texts, ReadOptions options, LinearModel? model, bool isExact)
        : base(texts, options, model)
    {
        if (options.TableSetting is { } setting && texts.Any(static text => text.Chunks > 0))
        {
            throw new ArgumentException(
                $"{setting} is for tables, and {Name} is a LIBSVM file, whose rows start with their label.", nameof(options));
        }

        (_model, _isExact) = (model, isExact);
        _pieces = [.. texts.SelectMany(static text => Enumerable.Range(0, text.Chunks).Select(chunk => (text, chunk)))];
        LibsvmShape? modelShape = model is null
            ? null
            : new(model.Layout.FirstIndex, model.Layout.FirstIndex + model.Features - 1, ValueKind.Ones);
        var counts = new List<TextCounts>(_pieces.Length);
        var surveys = Chunked.Select(
            _pieces.Length, piece => LibsvmSurvey.Take(_pieces[piece].Text, _pieces[piece].Chunk, isExact, modelShape));
        foreach (var survey in surveys)
        {
            counts.Add(survey.Counts);
            _unseen += survey.Unseen;
            Include(survey.Shape, survey.Words?.Names ?? [], survey.HasNumbers);
        }

        Before = TextCounts.Accumulate(counts);
        Shape = modelShape is { } known ? known with { Kind = Shape.Kind } : Shape;
    }

    public override TextCounts[] Before { get; }

    /// <summary>The shape as far as it is known. Reading can widen it.</summary>
    public LibsvmShape Shape { get; private set; } = LibsvmShape.Empty;

    /// <summary>The labels that are not numbers.</summary>
    public Levels Words { get; } = new();

    /// <summary>Whether some label is a number.</summary>
    public bool HasNumbers { get; private set; }

    public override int Columns => Shape.Columns;

    public override DataLayout Layout => _model?.Layout ?? new()
    {
        FirstIndex = Shape.LowestIndex,
        Label = Classes is null ? null : new("label", 0) { Levels = [.. Classes.Names] },
    };

    private Levels? Classes => _classes ??= FindClasses();

    /// <summary>Takes in what was found in some other text of the same data set.</summary>
    public void Include(LibsvmShape shape, IEnumerable<string> words, bool hasNumbers)
    {
        (Shape, HasNumbers, _classes) = (Shape.Including(shape), HasNumbers || hasNumbers, null);
        foreach (string word in words.TakeWhile(_ => Words.Count <= LabelCensus.MostClasses))
            Words.Add(word);
    }

    public override Dataset<T> Read<T>(int first, int end)
    {
        using var threads = new ThreadLimit(Options.Threads);
        var total = Before[end] - Before[first];
        T[] labels = PinnedArray.Allocate<T>(total.Rows);
        var classes = Classes;

        // Where the survey guessed too small a shape, the pass finds the true one and is run once more.
        while (true)
        {
            var matrix = MatrixBuilder<T>.Create(labels.Length, Shape.Columns, total.Entries, Shape.Kind);
            var room = Shape with { Kind = matrix.Holds };
            var shapes = Chunked.Select(end - first, piece => Fill(first + piece, Before[first], room, classes, matrix, labels));
            var needed = shapes.Aggregate(room, static (all, one) => all.Including(one));
            if (needed == room)
                return Assemble(labels, matrix.Build(), null);

            Shape = needed;
        }
    }

    protected override IEnumerable<string> Notices()
    {
        yield return $"Read {Name}: LIBSVM, {Before[^1].Rows} rows, {Columns} features from index {Shape.LowestIndex}.";
        if (_unseen > 0)
        {
            yield return $"{_unseen} {(_unseen == 1 ? "entry is" : "entries are")} of features that the model has not seen, "
                + $"outside its indices {Shape.LowestIndex} to {Shape.HighestIndex}. They were left out.";
        }
    }

    /// <summary>Words are classes only if no label is a number. Among numbers, a word is a mistake.</summary>
    private Levels? FindClasses()
    {
        if (_model is not null)
            return _model.Layout.Label?.Levels is { } known ? new(known) : null;

        return Words.Count > 0 && !HasNumbers ? new(Words.Sorted()) : null;
    }

    private static string BadLabel(ReadOnlySpan<byte> label, Levels? classes) =>
        label.Contains((byte)':') ? $"the row starts with {NumberText.Quote(label)}, and has no label."
        : label.Contains((byte)',')
            ? $"the label {NumberText.Quote(label)} is not a number. A row can have only one label, and its decimal mark is a point."
        : classes?.Count > LabelCensus.MostClasses ? $"the labels are words, with over {LabelCensus.MostClasses} different values."
        : $"the label {NumberText.Complaint(label)}{(LibsvmSurvey.IsWord(label) ? ", though others are" : "")}.";

    /// <summary>Writes a piece's rows as far as they fit in <paramref name="room"/>, and returns the shape that they need.</summary>
    private LibsvmShape Fill<T>(int piece, TextCounts origin, LibsvmShape room, Levels? classes, MatrixBuilder<T> matrix, T[] labels)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (text, chunk) = _pieces[piece];
        using var lines = text.Read(chunk);
        var (_, row, entry) = Before[piece] - origin;
        var end = Before[piece + 1] - origin;
        double largest = NumberText.Largest<T>();
        var parser = new LibsvmLine(largest);
        int lowest = room.LowestIndex, highest = room.HighestIndex;
        while (lines.TryNextLine(out var line))
        {
            if (!LibsvmLine.TrySplit(line, _model is not null, out var label, out var features))
                continue;

            bool isLabelUsable = TryLabel(label, classes, out double value) && !(Math.Abs(value) > largest);
            string? fault = isLabelUsable ? parser.Parse(features) : BadLabel(label, classes);
            if (fault is not null)
            {
                long linesBefore = text.LinesBefore + Before[piece].Lines - Before[piece - chunk].Lines;
                throw new DataFormatException(text.Name, linesBefore + lines.Lines, fault);
            }

            var kept = _model is null ? .. : room.Within(parser.Indices);
            var indices = parser.Indices[kept];
            if (row == end.Rows || entry + indices.Length > end.Entries)
                throw text.Changed();
            if (!indices.IsEmpty)
                (lowest, highest) = (Math.Min(lowest, indices[0]), Math.Max(highest, indices[^1]));
            if (lowest == room.LowestIndex && highest == room.HighestIndex)
            {
                TensorPrimitives.Subtract(indices, room.LowestIndex, indices);
                matrix.Write((int)row, entry, indices, parser.Values[kept]);
            }
            else if (_isExact)
            {
                // Weights of the surveyed width may exist already, and the kernels do not check indices.
                throw text.Changed();
            }

            labels[row++] = value.To<T>();
            entry += indices.Length;
        }

        return row == end.Rows && entry == end.Entries ? new LibsvmShape(lowest, highest, parser.Kind) : throw text.Changed();
    }

    /// <summary>For a model, a label that is absent is NaN, and a word that is none of its classes gets a number beyond them.</summary>
    private bool TryLabel(ReadOnlySpan<byte> label, Levels? classes, out double value)
    {
        if (classes is null && !label.IsEmpty)
            return NumberText.TryParse(label, out value);

        value = label.IsEmpty ? double.NaN : classes!.Find(label) is >= 0 and var code ? code : classes.Count;
        if (value == classes?.Count)
            UnknownLabels?.Add(Levels.Decode(label));

        return _model is not null || value < classes!.Count;
    }
}
