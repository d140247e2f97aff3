namespace Composable;

/// <summary>
/// A linear problem's rows under their <see cref="RowModel{T}"/>, at a point and after a step from it. Nothing is kept for a row: each
/// pass finds its slopes again, so streamed and shared rows work too.
/// </summary>
internal sealed class Linearization<T>(SumShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public SumShape Shape => shape;

    /// <summary>The problem, from the latest <see cref="Begin"/>.</summary>
    public PenalisedSum<T> Problem { get; private set; }

    public T[] Point { get; } = new T[shape.Dimension];

    /// <summary>
    /// The part of the step that is settled. A row's Δ is its product with this, plus its product with
    /// <see cref="Correction"/>.
    /// </summary>
    public T[] Step { get; } = new T[shape.Dimension];

    /// <summary>
    /// The rest of the step. Kept apart, it leaves the rounding error of the settled part as it is, and so can cancel that.
    /// </summary>
    public T[] Correction { get; } = new T[shape.Dimension];

    public RowSettings Settings { get; set; }

    /// <summary>The passes made, for the owner to count and reset.</summary>
    public double Passes { get; set; }

    private bool HasStep { get; set; }

    private bool HasCorrection { get; set; }

    /// <summary>
    /// Moves to a point, with no step. The smoothing is about how much rounding off the loss's
    /// corners may change the objective.
    /// </summary>
    public void Begin(PenalisedSum<T> problem, ReadOnlySpan<T> point, double smoothing)
    {
        Problem = problem;
        Settings = new RowSettings(smoothing / shape.Rows);
        point.CopyTo(Point);
        Array.Clear(Step);
        Array.Clear(Correction);
    }

    public void SettleCorrection()
    {
        Vectors.AddScaled<T>(Step, 1, Correction);
        Array.Clear(Correction);
    }

    /// <summary>Runs a pass on all cores, and writes its sums.</summary>
    public double Run(IRowPass<T> pass, Span<T> sums)
    {
        BeginPass();
        sums.Clear();
        return Problem.Sum.Run(pass, sums);
    }

    /// <summary>Shows all rows to a collector, and writes its sums.</summary>
    public void Collect(IRowCollector<T> collector, Span<double> sums)
    {
        BeginPass();
        sums.Clear();
        Problem.Sum.Collect(collector, sums);
    }

    /// <summary>Finds a tile's slopes and curvatures.</summary>
    public ModelTile<T> Linearize(RowTerms<T> terms, scoped RowSet rows, out RowTotals totals)
    {
        var tile = Load(terms, rows);
        if (HasStep)
        {
            Multiply(terms, rows, Step, tile, tile.Changes);
            Multiply(terms, rows, HasCorrection ? Correction : [], tile, tile.Corrections);
        }

        totals = Problem.RowModel.Linearize(terms, tile, HasStep, Settings);
        return tile;
    }

    /// <summary>Finds a tile's labels, weights and margins.</summary>
    public ModelTile<T> Load(RowTerms<T> terms, scoped RowSet rows)
    {
        var tile = new ModelTile<T>(rows.Count, shape.Outputs);
        terms.Load(rows, 0, [], tile.Rows);
        Multiply(terms, rows, Point, tile, tile.Margins);
        return tile;
    }

    /// <summary>
    /// Writes the rows' outputs for a vector to a table, with zeros in the lanes after them. An
    /// empty vector stands for zeros.
    /// </summary>
    public void Multiply(
        RowTerms<T> terms, scoped RowSet rows, scoped ReadOnlySpan<T> vector, scoped ModelTile<T> tile, scoped Span<T> table)
    {
        for (int output = 0; output < shape.Outputs; output++)
        {
            terms.Multiply(rows, vector.IsEmpty ? [] : vector.Slice(output * shape.Width, shape.Width), tile.Line(table, output));
            table.Slice((output * Tile.MostRows) + rows.Count, Tile.SpareLanes<T>(rows.Count)).Clear();
        }
    }

    private void BeginPass()
    {
        Passes++;
        HasCorrection = Correction.AsSpan().ContainsAnyExcept(T.Zero);
        HasStep = HasCorrection || Step.AsSpan().ContainsAnyExcept(T.Zero);
    }
}
