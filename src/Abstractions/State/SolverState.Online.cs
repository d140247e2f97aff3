using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

// Runs whose batches the caller supplies. The first batch sets the run up, and each is then one step.
public partial struct SolverState<T>
{
    internal const string SetupEntry = "state.firstBatchRows";

    private int _firstBatchRows;
    private bool _isSetUp;
    private StateArchive? _archive;

    /// <summary>Begins an online run.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverState(ReadOnlySpan<T> start, SolverOptions options)
        : this(start.Length, start, options with { Workspace = new Workspace() })
    {
        _threads.Dispose();
        IsOnline = true;
    }

    /// <summary>Resumes an online run.</summary>
    /// <exception cref="InvalidDataException">The stream holds no state of this declaration and number type.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverState(Stream saved, string declaration, SolverOptions options)
        : this(StateFile.Read(saved, declaration, typeof(T).Name), options)
    {
    }

    private SolverState(StateArchive saved, SolverOptions options)
        : this(MemoryMarshal.Cast<byte, T>(saved.Entries.GetValueOrDefault("state.point")), options)
    {
        Saved = saved;
        PersistCourse(saved);
    }

    /// <summary>Whether the caller supplies the batches. The objective that a hook gets is then the current batch, and must not be kept.</summary>
    public bool IsOnline { get; }

    /// <summary>Where hooks at <see cref="Stage.Persist"/> keep their state.</summary>
    /// <exception cref="InvalidOperationException">This is another stage.</exception>
    public readonly StateArchive Archive => _archive ?? throw new InvalidOperationException("The archive is open only at Stage.Persist.");

    /// <summary>The state to restore once the first batch has set the run up.</summary>
    internal StateArchive? Saved { readonly get; private set; }

    /// <summary>Returns whether the run has yet to be set up.</summary>
    internal bool BeginBatch(int dimension, int rows)
    {
        if (dimension != Dimension)
            throw new ArgumentException($"The batch has {dimension} variables, but the {(Saved is null ? "run" : "saved state")} has {Dimension}.", nameof(dimension));

        (Rows, Status, WasUndone, Value, _archive) = (rows, SolverStatus.Running, false, double.NaN, null);
        if (!_isSetUp)
            (Epochs, _firstBatchRows) = (0, Saved?.Has(SetupEntry) == true ? _firstBatchRows : rows);

        LongCopy<T>.Run(Point, Anchor);
        return !_isSetUp;
    }

    internal void EndSetup()
    {
        (_isSetUp, Saved, _archive, Value) = (true, null, null, double.NaN);
        Point.CopyTo(Anchor);
    }

    internal void EndBatch()
    {
        if (double.IsFinite(Value) && double.IsFinite(Norms.Euclidean<T>(Point)))
            return;

        Anchor.CopyTo(Point);
        (Status, WasUndone) = (SolverStatus.Diverged, true);
    }

    /// <summary>Saves or restores what the components share, and returns whether they have any state of their own yet.</summary>
    internal bool Persist(StateArchive archive)
    {
        PersistCourse(_archive = archive);
        if (!archive.Has(SetupEntry))
            return false;

        int columns = _sketch.Columns;
        archive.Match("sketch.capacity", _sketch.Capacity);
        archive.Keep("sketch.columns", ref columns);
        _sketch.Columns = columns;
        archive.Keep("sketch.directions", _sketch.Directions);
        archive.Keep("sketch.products", _sketch.Products);
        return true;
    }

    private void PersistCourse(StateArchive archive)
    {
        long iterations = Iterations;
        archive.Keep("state.point", Point);
        archive.Keep("state.iterations", ref iterations);
        archive.Keep("state.random", ref _random);
        if (_isSetUp || archive.Has(SetupEntry))
            archive.Keep(SetupEntry, ref _firstBatchRows);

        Iterations = iterations;
    }

    /// <summary>A step's first gradient is taken at its start.</summary>
    private void NoteBatchValue(double value) => Value = double.IsNaN(Value) ? value : Value;
}
