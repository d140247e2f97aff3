using System.ComponentModel;
using System.Numerics;
using Composable.Authoring;

namespace Composable;

/// <summary>
/// A run that the caller drives with <c>Step</c>, a batch at a time. It has no budget and never reports convergence.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class OnlineSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string _declaration;

    /// <summary>For generated code.</summary>
    protected OnlineSolver(string declaration) => _declaration = declaration;

    /// <summary>A copy of the current point.</summary>
    public T[] GetPoint()
    {
        T[] point = State.Point.ToArray();
        GC.KeepAlive(this);
        return point;
    }

    /// <summary>The steps taken, those before a resume included.</summary>
    public long Iterations => State.Iterations;

    /// <summary>The objective of the latest batch, before the step on it.</summary>
    public double BatchValue => State.Value;

    /// <summary>The state that the components share.</summary>
    protected abstract ref SolverState<T> State { get; }

    /// <summary>Writes all that is needed to go on to the same bits.</summary>
    public void Save(Stream destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        var archive = State.Saved ?? new StateArchive();
        if (State.Saved is null)
            Exchange(archive);

        StateFile.Write(destination, _declaration, typeof(T).Name, archive);
    }

    /// <summary>Runs the components' hooks for <see cref="Stage.Persist"/>.</summary>
    protected abstract void Persist();

    /// <summary>Checks a batch, and limits the threads until the result is disposed.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected BatchScope BeginBatch<TObjective>(TObjective objective, out bool isFirst)
        where TObjective : IObjective<T>
    {
        if (objective is null)
            throw new ArgumentNullException(nameof(objective));

        int rows = State.TryGetCapability(ref objective, out IFiniteSum<T>? sum) ? sum.Rows : 1;
        isFirst = State.BeginBatch(objective.Dimension, rows);
        return new BatchScope(State.Options.Threads);
    }

    /// <summary>Once the components have their buffers, fills them from the saved state, if there is one.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected void EndSetup()
    {
        if (State.Saved is { } saved && OnlineCourse.WasSetUp(saved))
            Exchange(saved);

        State.EndSetup();
    }

    /// <summary>Undoes a step that left the finite numbers.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected void EndBatch() => State.EndBatch();

    private void Exchange(StateArchive archive)
    {
        if (State.Persist(archive))
            Persist();

        GC.KeepAlive(this);
    }

    /// <summary>The limit on threads during a step.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected readonly struct BatchScope : IDisposable
    {
        private readonly ThreadLimit _limit;

        internal BatchScope(int? threads) => _limit = new ThreadLimit(threads);

        /// <inheritdoc/>
        public void Dispose() => _limit.Dispose();
    }
}
