namespace Composable;

/// <summary>
/// Regularised stochastic BFGS, RES (Mokhtari and Ribeiro 2014). It updates a dense Hessian estimate, with r = y − δs:
/// B ← B + rrᵀ/(sᵀr) − BssᵀB/(sᵀBs) + δI, and uses H = B⁻¹ + ΓI. A step costs O(d³).
/// </summary>
[Component(Slot.Metric, typeof(RegularizedBfgs<>), "regularised BFGS (RES)", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class RegularizedBfgsAttribute : Attribute
{
    /// <summary>
    /// The floor δ under the eigenvalues of B, which must be below those of the Hessian. By default half a linear
    /// problem's l2, and otherwise none.
    /// </summary>
    [Setting(0, Above = 0, Option = "Delta")]
    public double Delta { get; set; }

    /// <summary>The share Γ of plain gradient in each step. The default is 0.</summary>
    [Setting(0, AtLeast = 0, Option = "Gamma")]
    public double Gamma { get; set; }
}

/// <summary>The component behind <see cref="RegularizedBfgsAttribute"/>.</summary>
[Requires(typeof(ICurvatureSource), "it learns from pairs")]
public struct RegularizedBfgs<T>(double delta, double gamma) : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private DenseMetric<T> _factor;
    private Buffer<T> _hessian;
    private Buffer<T> _columns;
    private Buffer<T> _scaled;
    private double _delta;
    private Buffer<T> _floored;

    /// <summary>Takes room for the matrices, or refuses those that do not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        _factor = new DenseMetric<T>(ref state, 2, "[Lbfgs], as in the preset olbfgs");
        _hessian = state.Reserve<T>(_factor.Matrix.Length);
        _columns = state.Reserve<T>(2L * state.Dimension);
        _scaled = state.Reserve<T>(2L * state.Dimension);

        // The floor δ rests on the l2 penalty. An intercept is not penalised, so it gets none.
        state.TryGetCapability(ref objective, out ILinearPredictor<T>? linear);
        _delta = delta > 0 ? delta : linear?.L2 / 2 ?? 0;
        _floored = state.Reserve<T>(state.Dimension);
        _floored.Span.Fill(T.One);
        for (int output = 1; linear is { HasIntercept: true } && output <= linear.Outputs; output++)
            _floored[(output * (state.Dimension / linear.Outputs)) - 1] = T.Zero;
    }

    /// <summary>Goes back to H₀.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _factor.Forget();

    /// <summary>Updates B with each pair, and factors it.</summary>
    [Hook(Stage.Learn)]
    public void Learn<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        bool isFirst = _factor.Form(ref initial);
        bool isSound = !isFirst || InvertInitial(state.Dimension);
        for (int column = 0; isSound && column < state.Sketch.Columns; column++)
        {
            if (!Update(state.Sketch.Direction(column), state.Sketch.Product(column)))
                state.CountRepairs(1);
        }

        _hessian.Span.CopyTo(_factor.Matrix);
        if (!isSound || !Cholesky.TryFactor(_factor.Matrix, state.Dimension))
        {
            _factor.Forget();
            state.CountRepairs(1);
        }
    }

    /// <summary>Writes −(B⁻¹ + ΓI)·g.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        Vectors.Scale<T>(state.Gradient, -1, state.Direction);
        if (_factor.IsFormed)
            Cholesky.Solve<T>(_factor.Matrix, state.Direction);
        else
            initial.Apply(state.Direction);

        Vectors.AddScaled(state.Direction, -gamma, state.Gradient);
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state)
    {
        _factor.Persist(state.Archive);
        state.Archive.Keep("res.hessian", _factor.IsFormed ? _hessian.Span : []);
        state.Archive.Keep("res.delta", ref _delta);
    }

    private readonly bool InvertInitial(int size)
    {
        if (!Cholesky.TryFactor(_factor.Matrix, size))
            return false;

        _hessian.Span.Clear();
        for (int i = 0; i < size; i++)
        {
            _hessian[(i * size) + i] = T.One;
            Cholesky.Solve<T>(_factor.Matrix, _hessian.Row(i, size));
        }

        return true;
    }

    private readonly bool Update(ReadOnlySpan<T> step, ReadOnlySpan<T> change)
    {
        int size = step.Length;
        Span<T> reduced = _columns.Row(0, size), predicted = _columns.Row(1, size);
        Vectors.Multiply<T>(step, _floored, -_delta, reduced);
        Vectors.AddScaled(reduced, 1, change);
        predicted.Clear();
        Matrices.AddProduct<T>(step, _hessian, predicted, (1, size, size));
        double measured = Vectors.Dot(step, reduced);
        double expected = Vectors.Dot(step, predicted);
        if (!PairCurvature<T>.IsUsable(measured) || !PairCurvature<T>.IsUsable(expected))
            return false;

        Vectors.Scale<T>(reduced, 1 / measured, _scaled.Row(0, size));
        Vectors.Scale<T>(predicted, -1 / expected, _scaled.Row(1, size));
        Matrices.AddTransposedProduct<T>(_columns, _scaled, _hessian, (size, 2, size));
        for (int i = 0; i < size; i++)
            _hessian[(i * size) + i] += _delta.To<T>() * _floored[i];

        return true;
    }
}
