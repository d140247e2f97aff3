using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

// Runs whose batches the caller supplies. The first batch sets the run up, and each is then one step.
public partial struct SolverState<T>
{
    private readonly OnlineCourse? _online;

    /// <summary>Begins an online run.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SolverState(ReadOnlySpan<T> start, SolverOptions options)
        : this(start.Length, start, options with { Workspace = new Workspace() })
    {
        _threads.Dispose();
        _online = new OnlineCourse();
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
        _online!.Saved = saved;
        PersistCourse(saved);
    }

    /// <summary>
    /// Whether the caller supplies the batches. The objective that a hook gets is then the current batch, and must not
    /// be kept.
    /// </summary>
    public readonly bool IsOnline => _online is not null;

    /// <summary>Where hooks at <see cref="Stage.Persist"/> keep their state.</summary>
    /// <exception cref="InvalidOperationException">This is another stage.</exception>
    public readonly StateArchive Archive =>
        _online?.Archive ?? throw new InvalidOperationException("The archive is open only at Stage.Persist.");

    /// <summary>The state to restore once the first batch has set the run up.</summary>
    internal readonly StateArchive? Saved => _online!.Saved;

    /// <summary>Returns whether the run has yet to be set up.</summary>
    internal bool BeginBatch(int dimension, int rows)
    {
        if (dimension != Dimension)
        {
            throw new ArgumentException(
                $"The batch has {dimension} variables, but the {(Saved is null ? "run" : "saved state")} has {Dimension}.",
                nameof(dimension));
        }

        _online!.BeginBatch(rows);
        _budget.Rows = rows;
        Status = SolverStatus.Running;
        WasUndone = false;
        WasRejected = false;
        Value = double.NaN;
        if (!_online.IsSetUp)
            Epochs = 0;

        LongCopy<T>.Run(Point, Anchor);
        return !_online.IsSetUp;
    }

    internal void EndSetup()
    {
        _online!.EndSetup();
        Value = double.NaN;
        Point.CopyTo(Anchor);
    }

    internal void EndBatch()
    {
        if (double.IsFinite(Value) && double.IsFinite(Norms.Euclidean<T>(Point)))
            return;

        Anchor.CopyTo(Point);
        Status = SolverStatus.Diverged;
        WasUndone = true;
    }

    /// <summary>Saves or restores what the components share, and returns whether they have any state of their own yet.</summary>
    internal bool Persist(StateArchive archive)
    {
        _online!.Archive = archive;
        PersistCourse(archive);
        if (!OnlineCourse.WasSetUp(archive))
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
        _online!.Persist(archive);

        Iterations = iterations;
    }

    /// <summary>Keeps the first value of a batch, which is that before the step.</summary>
    private void NoteBatchValue(double value) => Value = double.IsNaN(Value) ? value : Value;
}
