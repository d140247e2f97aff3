using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// First-order steps on a linear problem at the cost of the batch's non-zeros. Each has the form x ← x − η(l2·x + a + Σ cᵢxᵢ), where the
/// drift a changes only along the batch's rows. The weights are held as x = scale·(u − travel·a), with u in the state's point, so the
/// dense part of a step changes two numbers. The intercept is kept as it is.
/// </summary>
internal struct LazyPoint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowTerms<T>? _terms;
    private readonly double _l2;
    private readonly Buffer<double> _pushes;
    private double _scale;
    private double _travel;

    /// <summary>Without a linear problem of one output in memory, no step is lazy.</summary>
    public LazyPoint(ref SolverState<T> state, LinearProblem<T>? problem)
    {
        _scale = 1;
        if (problem?.Terms is null || state.IsOnline)
            return;

        (_terms, _l2) = (problem.Terms, problem.L2);
        Drift = state.Allocate<T>(state.Dimension);
        _pushes = state.Allocate<double>(2L * state.BatchRows.Length);
    }

    public Buffer<T> Drift { get; }

    public readonly bool IsLinear => _terms is not null;

    /// <summary>The steps that the weights and the intercept take, from the last <see cref="CanStep"/>.</summary>
    public (double Weights, double Intercept) Step { readonly get; private set; }

    /// <summary>What a step multiplies the weights by.</summary>
    public readonly double Shrink => 1 - (Step.Weights * _l2);

    /// <summary>False, with the point written out, if the step has to be an ordinary one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        Step = (state.StepSize * initial.Scale, state.StepSize * initial.LastScale);
        bool canStep = IsLinear && Shrink > 0.1 && !state.Constraints.IsActive;
        if (!canStep || _scale < 1e-4)
            WriteOut(ref state);

        return canStep;
    }

    /// <summary>A row's products with the weights and with the drift, both without the intercept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Weights, double Drift) Products(ref SolverState<T> state, int row)
    {
        var (stored, drift) = _terms!.Matrix.MultiplyTwo(row, state.Point, Drift);
        return (_scale * (stored.ToDouble() - (_travel * drift.ToDouble())), drift.ToDouble());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Intercept(ReadOnlySpan<T> vector) => _terms!.HasIntercept ? vector[^1].ToDouble() : 0;

    /// <summary>The derivative of a row's term in its output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Slope(int row, double output) => _terms!.Slope(row, output.To<T>()).ToDouble();

    /// <summary>That derivative at the current point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Slope(ref SolverState<T> state, int row) => Slope(row, Products(ref state, row).Weights + Intercept(state.Point));

    /// <summary>That derivative at a point that is written out.</summary>
    public readonly double Slope(int row, ReadOnlySpan<T> point)
    {
        Span<T> product = [T.Zero];
        _terms!.Matrix.Multiply(new RowSet(row, 1), point, product);
        return Slope(row, product[0].ToDouble() + Intercept(point));
    }

    /// <summary>Says how much of the batch's row k goes into this step alone, and how much into the drift for good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Push(int k, double once, double intoDrift) => (_pushes[2 * k], _pushes[(2 * k) + 1]) = (once, intoDrift);

    /// <summary>Sets the drift so that l2·x + a is the anchor's gradient at the anchor.</summary>
    public readonly void DriftFromAnchor(ref SolverState<T> state)
    {
        if (!IsLinear)
            return;

        state.AnchorGradient.CopyTo(Drift);
        Vectors.AddScaled(Drift.Span[.._terms!.Matrix.Columns], -_l2, state.Anchor[.._terms.Matrix.Columns]);
    }

    /// <summary>Takes the step that has been pushed, with the drift multiplied by <paramref name="boost"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(ref SolverState<T> state, double boost = 1)
    {
        var rows = state.BatchRows;
        double reach = Step.Weights / (_scale *= Shrink), once = 0, intoDrift = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            _terms!.Matrix.AccumulateTwo(rows[k], ((_pushes[(2 * k) + 1] * _travel) - (reach * _pushes[2 * k])).To<T>(), state.Point, _pushes[(2 * k) + 1].To<T>(), Drift);
            (once, intoDrift) = (once + _pushes[2 * k], intoDrift + _pushes[(2 * k) + 1]);
        }

        _travel += boost * reach;
        if (_terms!.HasIntercept)
            state.Point[^1] -= (Step.Intercept * (once + (boost * (Drift.Span[^1] += intoDrift.To<T>()).ToDouble()))).To<T>();

        state.CountRows(rows.Length);
    }

    /// <summary>Writes the gradient that has been pushed, for a step that is not lazy.</summary>
    public readonly void WriteGradient(ref SolverState<T> state, double boost)
    {
        var rows = state.BatchRows;
        int columns = _terms!.Matrix.Columns;
        Vectors.Scale<T>(state.Point, _l2, state.Gradient);
        state.Gradient[columns..].Clear();
        for (int k = 0; k < rows.Length; k++)
        {
            T once = _pushes[2 * k].To<T>(), intoDrift = _pushes[(2 * k) + 1].To<T>();
            _terms.Matrix.AccumulateTwo(rows[k], once, state.Gradient, intoDrift, Drift);
            if (_terms.HasIntercept)
                (state.Gradient[^1], Drift.Span[^1]) = (state.Gradient[^1] + once, Drift.Span[^1] + intoDrift);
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
    private void WriteOut(ref SolverState<T> state)
    {
        if (_travel == 0 && _scale == 1)
            return;

        var weights = state.Point[.._terms!.Matrix.Columns];
        Vectors.AddScaled<T>(weights, -_travel, Drift.Span[..weights.Length]);
        Vectors.Scale<T>(weights, _scale, weights);
        (_scale, _travel) = (1, 0);
    }
}
