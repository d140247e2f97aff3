using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// First-order steps on a linear problem at the cost of the batch's non-zeros. Each has the form x ← x − η(l2·x + a + Σ
/// cᵢxᵢ), where the drift a changes only along the batch's rows. The weights are held as x = scale·(u − travel·a), with
/// u in the state's point, so the dense part of a step changes two numbers. The intercept is kept as it is.
/// </summary>
internal struct LazyPoint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A step that shrinks the weights to less than this share would lose their digits in the scale.</summary>
    private const double LeastShrink = 0.1;

    /// <summary>Below this scale u and travel·a are so much larger than x that their difference loses digits.</summary>
    private const double LeastScale = 1e-4;

    private readonly ILinearRows<T>? _rows;
    private readonly double _l2;
    private readonly int _columns;
    private readonly bool _hasIntercept;
    private readonly Buffer<RowPush> _pushes;
    private double _scale;
    private double _travel;

    private LazyPoint(ref SolverState<T> state, ILinearRows<T>? rows)
    {
        _scale = 1;
        if (rows is null)
            return;

        _rows = rows;
        _l2 = rows.L2;
        _hasIntercept = rows.HasIntercept;
        _columns = state.Dimension - (_hasIntercept ? 1 : 0);
        _pushes = state.Allocate<RowPush>(state.BatchRows.Length);
        Drift = state.Allocate<T>(state.Dimension);
    }

    public Buffer<T> Drift { get; }

    public readonly bool IsLinear => _rows is not null;

    /// <summary>The steps that the weights and the intercept take, from the last <see cref="CanStep"/>.</summary>
    public (double Weights, double Intercept) Step { readonly get; private set; }

    /// <summary>What a step multiplies the weights by.</summary>
    public readonly double Shrink => 1 - (Step.Weights * _l2);

    public static LazyPoint<T> For<TObjective>(ref SolverState<T> state, ref TObjective objective) =>
        new(ref state, Placement.SingleRows<T, TObjective, ILinearRows<T>>(ref state, ref objective));

    /// <summary>False, with the point written out, if the step has to be an ordinary one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        Step = (state.StepSize * initial.Scale, state.StepSize * initial.LastScale);
        bool canStep = IsLinear && Shrink > LeastShrink && !state.Constraints.IsActive;
        if (!canStep || _scale < LeastScale)
            WriteOut(ref state);

        return canStep;
    }

    /// <summary>A row's products with the weights and with the drift, both without the intercept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Weights, double Drift) Products(ref SolverState<T> state, int row)
    {
        var (stored, drift) = _rows!.RowProducts(row, state.Point, Drift);
        return (_scale * (stored.ToDouble() - (_travel * drift.ToDouble())), drift.ToDouble());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Intercept(ReadOnlySpan<T> vector) => _hasIntercept ? vector[^1].ToDouble() : 0;

    /// <summary>The derivative of a row's term in its output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Slope(int row, double output) => _rows!.RowSlope(row, output.To<T>()).ToDouble();

    /// <summary>That derivative at the current point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Slope(ref SolverState<T> state, int row) =>
        Slope(row, Products(ref state, row).Weights + Intercept(state.Point));

    /// <summary>That derivative at a point that is written out.</summary>
    public readonly double Slope(int row, ReadOnlySpan<T> point) =>
        Slope(row, _rows!.RowProduct(row, point).ToDouble() + Intercept(point));

    /// <summary>Says how much of the batch's row k goes into this step alone, and how much into the drift for good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Push(int k, double once, double intoDrift) => _pushes[k] = new RowPush(once, intoDrift);

    /// <summary>Sets the drift so that l2·x + a is the anchor's gradient at the anchor.</summary>
    public readonly void DriftFromAnchor(ref SolverState<T> state)
    {
        if (!IsLinear)
            return;

        state.AnchorGradient.CopyTo(Drift);
        Vectors.AddScaled(Drift.Span[.._columns], -_l2, state.Anchor[.._columns]);
    }

    /// <summary>Takes the step that has been pushed, with the drift multiplied by <paramref name="boost"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(ref SolverState<T> state, double boost = 1)
    {
        var rows = state.BatchRows;
        _scale *= Shrink;
        double reach = Step.Weights / _scale;
        double totalOnce = 0, totalIntoDrift = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            // What is added to the drift a must not act on the travel so far, so u gets travel times it as well.
            var (once, intoDrift) = _pushes[k];
            double intoPoint = (intoDrift * _travel) - (reach * once);
            _rows!.AddRow(rows[k], intoPoint.To<T>(), state.Point, intoDrift.To<T>(), Drift);
            totalOnce += once;
            totalIntoDrift += intoDrift;
        }

        _travel += boost * reach;
        if (_hasIntercept)
        {
            Drift[_columns] += totalIntoDrift.To<T>();
            double slope = totalOnce + (boost * Drift[_columns].ToDouble());
            state.Point[_columns] -= (Step.Intercept * slope).To<T>();
        }

        state.CountRows(rows.Length);
    }

    /// <summary>Writes the gradient that has been pushed, for a step that is not lazy.</summary>
    public readonly void WriteGradient(ref SolverState<T> state, double boost)
    {
        var rows = state.BatchRows;
        Vectors.Scale<T>(state.Point, _l2, state.Gradient);
        state.Gradient[_columns..].Clear();
        for (int k = 0; k < rows.Length; k++)
        {
            T once = _pushes[k].Once.To<T>(), intoDrift = _pushes[k].IntoDrift.To<T>();
            _rows!.AddRow(rows[k], once, state.Gradient, intoDrift, Drift);
            if (_hasIntercept)
            {
                state.Gradient[_columns] += once;
                Drift[_columns] += intoDrift;
            }
        }

        Vectors.AddScaled<T>(state.Gradient, boost, Drift);
        state.CountRows(rows.Length);
    }

    /// <summary>Ends an epoch: writes the point out and evaluates it.</summary>
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        WriteOut(ref state);
        state.Evaluate(ref objective);
    }

    /// <summary>Makes the state's point the true one again.</summary>
    public void WriteOut(ref SolverState<T> state)
    {
        if (_travel == 0 && _scale == 1)
            return;

        var weights = state.Point[.._columns];
        Vectors.AddScaled<T>(weights, -_travel, Drift.Span[..weights.Length]);
        Vectors.Scale<T>(weights, _scale, weights);
        _scale = 1;
        _travel = 0;
    }

    private readonly record struct RowPush(double Once, double IntoDrift);
}
