using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Each row's slope at the anchor, kept from the full pass so that no step finds it again. That saves SVRG a sixth of its time.</summary>
internal struct AnchorSlopes<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly IKeptSlopes<T>? _source;
    private readonly Buffer<T> _slopes;
    private readonly Buffer<T> _takenAt;
    private bool _areTaken;

    private AnchorSlopes(ref SolverState<T> state, IKeptSlopes<T> source)
    {
        _source = source;
        _slopes = state.Reserve<T>(source.Rows);
        _takenAt = state.Reserve<T>(state.Dimension);
    }

    /// <summary>Whether the slopes belong to this epoch's anchor.</summary>
    public bool AreKept { readonly get; private set; }

    public static AnchorSlopes<T> For<TObjective>(ref SolverState<T> state, ref TObjective objective) =>
        Placement.SingleRows<T, TObjective, IKeptSlopes<T>>(ref state, ref objective) is { } source ? new(ref state, source) : default;

    /// <summary>Evaluates the point that may become the anchor.</summary>
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        _areTaken = _source is not null && !state.IsEstimate;
        if (!_areTaken)
        {
            state.Evaluate(ref objective);
            return;
        }

        var keeping = new KeepingObjective(_source!, _slopes);
        state.Evaluate(ref keeping);
        Vectors.Copy<T>(state.Point, _takenAt);
    }

    /// <summary>The anchor is another point than the one last evaluated if that was undone, or a stopping test found a better.</summary>
    public void BeginEpoch(ref SolverState<T> state) =>
        AreKept = _areTaken && MemoryMarshal.AsBytes(state.Anchor).SequenceEqual(MemoryMarshal.AsBytes(_takenAt.Span));

    /// <summary>The derivative of a row's term in its output.</summary>
    public readonly double Slope(int row) => _slopes[row].ToDouble() * _slopes.Length;

    /// <summary>g = ∇f(w) + l2·(x − w) + the change in the gradient of the batch's losses.</summary>
    public readonly void Estimate(ref SolverState<T> state)
    {
        var gradient = state.Gradient;
        Vectors.Subtract<T>(state.Point, state.Anchor, gradient);
        if (_source!.HasIntercept)
            gradient[^1] = T.Zero;

        Vectors.AddScaled<T>(state.AnchorGradient, _source.L2, gradient, gradient);
        _source.AddGradientChange(state.Point, state.Batch, _slopes, gradient);
        state.Count(state.Batch);
    }

    private readonly struct KeepingObjective(IKeptSlopes<T> source, Buffer<T> slopes) : IObjective<T>
    {
        public int Dimension => source.Dimension;

        public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) => source.EvaluateWithSlopes(point, gradient, slopes);
    }
}
