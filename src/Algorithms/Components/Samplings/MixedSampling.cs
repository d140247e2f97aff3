using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Makes half the draws uniform and half proportional to the rows' Lipschitz constants (Schmidt, Le Roux and Bach 2017,
/// section 5.5), so that a few large or heavy rows do not shorten every step. Draws are all uniform if the constants are
/// alike, or if the sum is no <see cref="IRowSmoothness{T}"/>. Rows are drawn a few steps ahead and fetched meanwhile.
/// </summary>
[Component(Slot.Sampling, typeof(MixedSampling<>), "half uniform, half by Lipschitz constant", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class MixedSamplingAttribute : Attribute;

/// <summary>The component behind <see cref="MixedSamplingAttribute"/>.</summary>
[Requires(typeof(IStochasticEstimator), "nothing else uses a batch")]
public struct MixedSampling<T> : ISampling
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Unless a constant is this many times the mean, the longer step would not repay the slower draws.</summary>
    private const double LeastSpread = 4;

    /// <summary>Draws are made this many at a time, so that their reads of the table overlap.</summary>
    private const int DrawsAtOnce = 256;

    /// <summary>A row is fetched this many draws before its turn, which is longer than memory takes to answer.</summary>
    private const int Lead = 8;

    private AliasTable _table;
    private bool _isWeighted;
    private ILinearRows<T>? _rows;
    private Buffer<(int Row, T Weight)> _draws;
    private int _next;

    /// <summary>Builds the table of probabilities, if the rows differ enough.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        _rows = Placement.SingleRows<T, TObjective, ILinearRows<T>>(ref state, ref objective);
        _draws = state.Reserve<(int, T)>(DrawsAtOnce);
        _next = DrawsAtOnce;

        // An online run is handed its batches.
        if (state.IsOnline || !state.TryGetCapability(ref objective, out IRowSmoothness<T>? known))
            return;

        WeightedBudget.Extend(ref state, ref objective);
        var spread = SmoothnessNote.Measure(ref state, known, out var constants);
        _isWeighted = spread.Most > LeastSpread * spread.Mean && T.IsFinite((2 * spread.Most).To<T>());
        if (_isWeighted)
        {
            TensorPrimitives.Add(constants, spread.Mean.To<T>(), constants);
            _table = AliasTable.Create<T>(ref state, constants);

            // A row is weighted by 1/(n·p) = 2·mean/(L + mean), and so is its curvature.
            spread = spread with { Most = 2 * spread.Mean / (1 + (spread.Mean / spread.Most)) };
        }

        state.Shared<SmoothnessNote>() = spread;
    }

    /// <summary>Draws the rows and weights them.</summary>
    [Hook(Stage.Sample)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sample(ref SolverState<T> state)
    {
        var rows = state.BatchRows;
        for (int k = 0; k < rows.Length; k++)
        {
            if (_next == DrawsAtOnce)
                Refill(ref state);
            if (_next + Lead < DrawsAtOnce)
                _rows?.Prefetch(_draws[_next + Lead].Row);

            (rows[k], state.BatchWeights[k]) = _draws[_next];
            _next++;
        }
    }

    private void Refill(ref SolverState<T> state)
    {
        double share = 1.0 / state.BatchRows.Length;
        foreach (ref var draw in _draws.Span)
            draw.Row = _isWeighted ? _table.Draw(ref state.Random) : state.Random.Next(state.Rows);
        foreach (ref var draw in _draws.Span)
            draw.Weight = (_isWeighted ? share / _table.Share(draw.Row) : share).To<T>();

        _next = 0;
    }
}
