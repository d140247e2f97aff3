using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Reads a view's rows once, since a pipeline computes them anew on each pass, and then lays them out as a data set.</summary>
internal sealed class ViewReader<T>(ViewPlan plan, ViewCells cells, DataViewOptions options, LinearModel? model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A notice lists this many texts, which is enough to see what kind they are.</summary>
    private const int MostTextsShown = 5;

    private readonly ViewColumns _columns = new(plan, cells, model, NumberText.Largest<T>());
    private readonly MissingCells _missing =
        options.Missing ?? (model?.Layout.FillsMissing == true ? MissingCells.Fill : MissingCells.Refuse);
    private int _rows;
    private long _dropped;

    private static string MissingSetting => ViewPlan.Setting(nameof(DataViewOptions.Missing));

    public Dataset<T> Read()
    {
        if (_missing == MissingCells.Fill && !plan.IsTable)
            throw new ArgumentException($"{MissingSetting} = Fill is for a table's columns. Fill the gaps of vectors in the pipeline.");

        ReadRows();
        _columns.Complete();
        long width = _columns.Features.Sum(static column => (long)column.Width);
        if (model is not null && width != model.Features)
        {
            string names = TableNotices.List(plan.Features.Select(static column => column.Name), MostTextsShown);
            throw new ArgumentException($"The model has {model.Features} features, and the columns {names} make {width}.");
        }

        if (width > Limits.Columns)
            throw new ArgumentException($"The columns make {width} features, and the limit is {Limits.Columns}.");

        foreach (string notice in options.Notice is null ? [] : Notices())
            options.Notice!(notice);

        return Label(BuildMatrix((int)width));
    }

    private void ReadRows()
    {
        while (cells.MoveNext())
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            bool isKept = true;
            foreach (var column in _columns.All)
                isKept &= Fetch(column);

            if (!isKept)
            {
                _dropped++;
                continue;
            }

            Array.ForEach(_columns.All, static column => column.Keep());
            if (_columns.Weight?[_rows] < 0)
                throw new ArgumentException($"The weight in {Place(_columns.Weight)} is negative.");

            _rows++;
        }

        if (_rows == 0)
            throw new ArgumentException(_dropped == 0 ? "The data has no rows." : "Every row lacks a value, so none is left.");
    }

    /// <summary>Fetches a cell, and returns whether its row may stay.</summary>
    private bool Fetch(ColumnStore column)
    {
        var state = column.Fetch();
        if (state == CellState.TooLarge)
            throw new ArgumentException($"A number in {Place(column)} is infinite, or too large for {typeof(T).Name}.");

        // A row without a label can still get a prediction.
        if (state == CellState.Valid || (model is not null && column == _columns.Label))
            return true;

        bool canFill = plan.IsTable && column != _columns.Label && column != _columns.Weight;
        if (_missing == MissingCells.Refuse)
        {
            throw new ArgumentException(
                $"A value is missing in {Place(column)}. Set {MissingSetting} to Drop to leave out such rows"
                + (canFill ? ", or to Fill to fill such cells." : "."));
        }

        return _missing == MissingCells.Fill && canFill;
    }

    private string Place(ColumnStore column) => cells.Place(column.Source.Name);

    private IEnumerable<string> Notices()
    {
        if (_dropped > 0)
            yield return $"{_dropped} of {_dropped + _rows} rows lack a value, and were left out.";

        foreach (var column in _columns.All.OfType<TextStore>().Where(static column => column.Unseen.Any()))
        {
            string texts = TableNotices.List(column.Unseen, MostTextsShown);
            yield return $"Column {NumberText.Quote(column.Source.Name)} has texts that the model has not seen: {texts}.";
        }
    }

    /// <summary>A first pass over the stores finds how many entries there are and how narrowly they can be held.</summary>
    private DataMatrix<T> BuildMatrix(int width)
    {
        List<int> indices = [];
        List<double> values = [];
        var (entries, kind) = (0L, ValueKind.Ones);
        for (int row = 0; row < _rows; row++)
        {
            Gather(row, indices, values);
            entries += values.Count;
            kind = (ValueKind)Math.Max((int)kind, (int)Storage.Narrowest<double>(CollectionsMarshal.AsSpan(values)));
        }

        var matrix = MatrixBuilder<T>.Create(_rows, width, entries, kind);
        long written = 0;
        for (int row = 0; row < _rows; row++)
        {
            Gather(row, indices, values);
            matrix.Write(row, written, CollectionsMarshal.AsSpan(indices), CollectionsMarshal.AsSpan(values));
            written += values.Count;
        }

        return matrix.Build();
    }

    private void Gather(int row, List<int> indices, List<double> values)
    {
        indices.Clear();
        values.Clear();
        int first = 0;
        foreach (var column in _columns.Features)
        {
            column.Gather(row, first, indices, values);
            first += column.Width;
        }
    }

    /// <summary>A row that was read for a model may lack its label. It then gets no weight in a score.</summary>
    private Dataset<T> Label(DataMatrix<T> features)
    {
        var rows = Enumerable.Range(0, _rows);
        bool HasLabel(int row) => _columns.Label is { } label && !double.IsNaN(label[row]);
        if (!rows.Any(HasLabel))
            return new([], features) { Layout = Layout() };

        T[] labels = [.. rows.Select(row => HasLabel(row) ? _columns.Label![row].To<T>() : T.Zero)];
        var data = new Dataset<T>(labels, features) { Layout = Layout() };
        return _columns.Weight is null && rows.All(HasLabel)
            ? data
            : data.WithWeights([.. rows.Select(row => HasLabel(row) ? (_columns.Weight?[row] ?? 1).To<T>() : T.Zero)]);
    }

    private DataLayout Layout()
    {
        if (model is not null)
            return model.Layout;

        var layout = new DataLayout { Label = _columns.Label!.Source };
        return !plan.IsTable ? layout with { SlotNames = _columns.SlotNames() } : layout with
        {
            FirstIndex = 1,
            Columns = [.. _columns.Features.Select(static column => column.Source)],
            TableWidth = plan.Width,
            HasHeader = true,
            FillsMissing = _missing == MissingCells.Fill,
            MergesSpellings = _columns.All.OfType<TextStore>().Any(static column => column.HasMerged),
        };
    }
}
