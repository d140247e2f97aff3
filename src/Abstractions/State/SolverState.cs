using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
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
    /// <summary>Each column of a sketch costs a Hessian product, and more than this many seldom repay it.</summary>
    private const int MostDefaultColumns = 10;

    private readonly Buffer<T> _point;
    private readonly Buffer<T> _gradient;
    private readonly Buffer<T> _direction;
    private readonly Buffer<T> _anchor;
    private readonly Buffer<T> _anchorGradient;
    private Arena _arena;
    private RandomSource _random;
    private SketchPair<T> _sketch;

    /// <summary>The number of variables.</summary>
    public readonly int Dimension => _point.Length;

    /// <summary>The caller's settings.</summary>
    public readonly SolverOptions Options => _budget.Options;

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

    /// <summary>
    /// The step that a line search tries first, or 0 to leave that to the search. A metric sets it with the direction;
    /// each step begins with 0.
    /// </summary>
    public double SuggestedStep { readonly get; set; }

    /// <summary>The latest sketch. It has room once <see cref="UseSketch"/> has been called.</summary>
    [UnscopedRef]
    public ref SketchPair<T> Sketch => ref _sketch;

    /// <summary>Where the latest sketch's Hessian is to be taken.</summary>
    public readonly ReadOnlySpan<T> SketchPoint => _sketch.Location.Length > 0 ? _sketch.Location : _point;

    /// <summary>The run's one stream of random numbers.</summary>
    [UnscopedRef]
    public ref RandomSource Random => ref _random;

    /// <summary>A buffer of zeros that lasts for the run. Take buffers at <see cref="Stage.Initialize"/>.</summary>
    /// <exception cref="InsufficientMemoryException">It does not fit in memory.</exception>
    public Buffer<TItem> Allocate<TItem>(long length)
        where TItem : unmanaged
    {
        var buffer = Reserve<TItem>(length);
        buffer.Span.Clear();
        return buffer;
    }

    /// <summary>Like <see cref="Allocate"/>, but with any content, so that memory which is never used is never touched.</summary>
    /// <exception cref="InsufficientMemoryException">It does not fit in memory.</exception>
    public Buffer<TItem> Reserve<TItem>(long length)
        where TItem : unmanaged => _arena.Take<TItem>(length);

    /// <summary>
    /// Whether buffers of this shape would fit in memory, so that a component can refuse a problem with advice of its
    /// own.
    /// </summary>
    /// <param name="length">The items in each buffer.</param>
    /// <param name="count">The number of buffers.</param>
    public readonly bool CanAllocate<TItem>(long length, int count = 1)
        where TItem : unmanaged => length <= Array.MaxLength && PinnedArray.Fits((double)count * length * Unsafe.SizeOf<TItem>());

    /// <summary>Makes room for sketches of this many columns, or of as many as there are variables if that is fewer.</summary>
    /// <param name="columns">The most columns in a sketch, or 0 for a number that suits the task and its size.</param>
    /// <param name="period">The steps from one sketch to the next, or 0 for as many as it has columns.</param>
    public void UseSketch(int columns, int period = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        int rows = _system.IsSystem ? Rows : Dimension;
        if (columns == 0)
            columns = _system.IsSystem ? _system.DefaultSketchSize : Math.Min(MostDefaultColumns, (int)Math.Round(Math.Cbrt(rows)));
        columns = Math.Min(rows, columns);

        // An online run saves these, which must not hold what an earlier run left.
        long length = (long)columns * rows;
        var directions = IsOnline ? Allocate<T>(length) : Reserve<T>(length);
        var products = IsOnline ? Allocate<T>(length) : Reserve<T>(length);
        _sketch = new SketchPair<T>(directions, products, Allocate<int>(columns), rows, period > 0 ? period : columns);
    }

    /// <summary>Counts sketch columns or updates that had to be dropped or mended.</summary>
    public void CountRepairs(int count) => _repairs += count;
}
