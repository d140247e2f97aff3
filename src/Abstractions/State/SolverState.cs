using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>What the components of a running solver share. Every hook can take it by reference.</summary>
/// <remarks>
/// A run is a series of epochs. Each starts by evaluating <see cref="Point"/> and accepting it as the <see cref="Anchor"/>,
/// then takes one step, or <see cref="EpochLength"/> steps if the estimator draws batches.
/// </remarks>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
[StructLayout(LayoutKind.Auto)]
public partial struct SolverState<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _point;
    private readonly Buffer<T> _gradient;
    private readonly Buffer<T> _direction;
    private readonly Buffer<T> _anchor;
    private readonly Buffer<T> _anchorGradient;
    private Arena _arena;
    private RandomSource _random;
    private SketchPair<T> _sketch;
    private Rescue<T> _rescue;

    /// <summary>The number of variables.</summary>
    public readonly int Dimension => _point.Length;

    /// <summary>The caller's settings.</summary>
    public SolverOptions Options { get; }

    /// <summary>The current point x.</summary>
    public readonly Span<T> Point => _point;

    /// <summary>The gradient g at <see cref="Point"/>, or its estimate.</summary>
    public readonly Span<T> Gradient => _gradient;

    /// <summary>The direction −H·g of the current step.</summary>
    public readonly Span<T> Direction => _direction;

    /// <summary>The objective at <see cref="Point"/>, when <see cref="IsEvaluated"/>.</summary>
    public double Value { readonly get; private set; }

    /// <summary>Whether <see cref="Value"/> and <see cref="Gradient"/> belong to the point as it stands.</summary>
    public bool IsEvaluated { readonly get; private set; }

    /// <summary>The last accepted point, from which this epoch started.</summary>
    public readonly Span<T> Anchor => _anchor;

    /// <summary>The gradient at <see cref="Anchor"/>.</summary>
    public readonly Span<T> AnchorGradient => _anchorGradient;

    /// <summary>The objective at <see cref="Anchor"/>.</summary>
    public double AnchorValue { readonly get; private set; }

    /// <summary>The length η of the current step, in units of <see cref="Direction"/>.</summary>
    public double StepSize { readonly get; set; }

    /// <summary>The latest sketch. It has room once <see cref="UseSketch"/> has been called.</summary>
    [UnscopedRef]
    public ref SketchPair<T> Sketch => ref _sketch;

    /// <summary>Where the latest sketch's Hessian is to be taken.</summary>
    public readonly ReadOnlySpan<T> SketchPoint => _sketch.Location.Length > 0 ? _sketch.Location : _point;

    /// <summary>The run's one stream of random numbers.</summary>
    [UnscopedRef]
    public ref RandomSource Random => ref _random;

    /// <summary>What the components tell each other when the run gets stuck.</summary>
    [UnscopedRef]
    internal ref Rescue<T> Rescue => ref _rescue;

    /// <summary>A buffer of zeros that lasts for the run. Take buffers at <see cref="Stage.Initialize"/>.</summary>
    /// <exception cref="InsufficientMemoryException">It does not fit in memory.</exception>
    public Buffer<TItem> Allocate<TItem>(long length)
        where TItem : unmanaged
    {
        var buffer = Reserve<TItem>(length);
        buffer.Span.Clear();
        return buffer;
    }

    /// <summary>Makes room for sketches of this many columns, or of as many as there are variables if that is fewer.</summary>
    /// <param name="columns">The most columns in a sketch, or 0 for a number that suits the task and its size.</param>
    /// <param name="period">The steps from one sketch to the next, or 0 for as many as it has columns.</param>
    public void UseSketch(int columns, int period = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        int rows = IsSystem ? Rows : Dimension;
        columns = Math.Min(rows, columns > 0 ? columns : IsSystem ? _defaultSketchSize : Math.Min(10, (int)Math.Round(Math.Cbrt(rows))));
        long length = (long)columns * rows;
        _sketch = new SketchPair<T>(IsOnline ? Allocate<T>(length) : Reserve<T>(length), IsOnline ? Allocate<T>(length) : Reserve<T>(length), Allocate<int>(columns), rows, period > 0 ? period : columns);
    }

    /// <summary>Goes back to the anchor, and has the next epoch begin with <see cref="Stage.Restart"/>.</summary>
    public void Undo()
    {
        ReturnToAnchor();
        WasUndone = true;
        _restarts++;
    }

    /// <summary>Counts sketch columns or updates that had to be dropped or mended.</summary>
    public void CountRepairs(int count) => _repairs += count;

    /// <summary>Like <see cref="Allocate"/> with any content, so that memory which is never used is never touched.</summary>
    internal Buffer<TItem> Reserve<TItem>(long length)
        where TItem : unmanaged => _arena.Take<TItem>(length);

    internal void ReturnToAnchor()
    {
        Anchor.CopyTo(Point);
        AnchorGradient.CopyTo(Gradient);
        Value = AnchorValue;
        IsEvaluated = true;
    }
}
