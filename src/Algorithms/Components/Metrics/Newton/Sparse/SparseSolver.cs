using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Solves (JᵀJ + S + shift)·p = b. A factor of the whole matrix does that at once. Otherwise conjugate gradients do, preconditioned by a
/// factor without J's dense rows, by a factor of the diagonal blocks, or by the diagonal.
/// </summary>
internal sealed class SparseSolver<T>(ref SolverState<T> state, SparseSolving solving) : ILinearSolver<T, SparseQuadratic<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the residual that conjugate gradients may leave of an ordinary step, and of one that may end the run.</summary>
    private const double Loose = 0.03, Tight = 1e-6;

    /// <summary>A vector of entries ±1 seldom has less than this length in a null space. Solves get these many tries to shrink it below.</summary>
    private const double LeastNullPart = 1e-3, NullTries = 3;

    /// <summary>A dense row may be all that fixes a gauge, so a factor without it has this share of the diagonal added.</summary>
    private const double GaugeDamping = 1e-11;

    private readonly Buffer<double> _shift = state.Reserve<double>(state.Dimension), _diagonal = state.Reserve<double>(state.Dimension);
    private readonly Buffer<double> _residual = state.Reserve<double>(state.Dimension), _search = state.Reserve<double>(state.Dimension);
    private readonly Buffer<double> _product = state.Reserve<double>(state.Dimension), _probe = state.Reserve<double>(2L * state.Dimension);
    private SparseChoice<T> _choice;
    private SparseFactor? _factor, _blocks;
    private int _patterns, _held;
    private bool? _isDetermined;

    public LinearSolution Solve(
        ref SolverState<T> state, scoped ref SparseQuadratic<T> model, scoped in DampedSystem system, scoped Span<double> move)
    {
        if (_patterns != model.Patterns)
            (_patterns, _choice, _factor, _blocks) = (model.Patterns, new SparseChoice<T>(solving), null, null);

        if (_factor is null && (_factor = _choice.TryFactor(ref state, model, _product)) is not null)
            state.Share(_factor);

        ref var guess = ref state.Shared<CurvatureNote>();
        guess = default;
        int held = SetShift(model, system);
        _isDetermined = system.IsDecisive && held == _held ? _isDetermined : null;
        _held = held;
        var status = Prepare(ref state, model);
        if (status != FactorStatus.Complete)
        {
            move.Clear();
            return new(status == FactorStatus.Failed ? SolveOutcome.Failed : Interrupt(ref state));
        }

        Vectors.Scale<double>(system.Slope, -1 / model.Factor, _residual);

        // With a bound on the condition a loose solve finds nearly all of the gain, and only a column of zeros is undetermined.
        bool isPlain = system.IsDecisive && _factor is null && SparseChoice<T>.IsWellConditioned(model, _product) && !model.Norms.Contains(0);
        var outcome = Solve(ref state, model, system.IsDecisive && !isPlain ? Tight : Loose, move);
        if (outcome == SolveOutcome.Exact && _factor is null && !system.IsDecisive)
            outcome = SolveOutcome.Approximate;
        if (outcome == SolveOutcome.Exact && system.IsDecisive && !isPlain && !(_isDetermined ??= IsDetermined(ref state, model, system)))
            outcome = SolveOutcome.Undetermined;
        if (outcome == SolveOutcome.Exact && IsFactorWhole(model))
            guess = new CurvatureNote { SparseScale = model.Factor, Room = _search };

        return new(outcome);
    }

    private static SolveOutcome Interrupt(ref SolverState<T> state)
    {
        state.Stop(state.Options.CancellationToken.IsCancellationRequested ? SolverStatus.Cancelled : SolverStatus.TimeLimit);
        return SolveOutcome.Approximate;
    }

    [MemberNotNullWhen(true, nameof(_factor))]
    private bool IsFactorWhole(SparseQuadratic<T> model) => _factor is not null && model.Jacobian is not { DenseRows: > 0 };

    /// <summary>Returns the number of variables that are held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SetShift(SparseQuadratic<T> model, in DampedSystem system)
    {
        Span<double> shift = _shift;
        double damping = system.Damping / model.Factor;
        int held = 0;
        for (int j = 0; j < shift.Length; j++)
        {
            shift[j] = system.IsHeld[j] ? double.PositiveInfinity : damping * system.Scales[j] * system.Scales[j];
            held += system.IsHeld[j] ? 1 : 0;
        }

        return held;
    }

    /// <summary>Makes the factor or the preconditioner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FactorStatus Prepare(ref SolverState<T> state, SparseQuadratic<T> model)
    {
        // JᵀJ alone has a pivot that is not positive only by rounding.
        var rule = model.Symmetric is null ? PivotRule.Semidefinite : PivotRule.Positive;
        if (IsFactorWhole(model))
            return _factor.Factor(model.Jacobian, model.Symmetric, _shift, rule, state.Interruption).Status;

        Span<double> diagonal = _diagonal, shift = _shift;
        var norms = model.Norms;
        double scale = 1 / model.Factor;
        if (_factor is not null)
        {
            for (int j = 0; j < diagonal.Length; j++)
                diagonal[j] = shift[j] + (GaugeDamping * scale * norms[j] * norms[j]);

            return _factor.Factor(model.Jacobian, model.Symmetric, diagonal, rule, state.Interruption).Status;
        }

        if (model.Jacobian is { HasBlocks: true, DenseRows: 0 } jacobian)
        {
            if (_blocks is null)
            {
                var analysis = SparseAnalysis.OfDiagonalBlocks(jacobian);
                _blocks = new SparseFactor(analysis, state.Reserve<double>(analysis.FactorLength));
            }

            for (int j = 0; j < diagonal.Length; j++)
                diagonal[j] = shift[j] + (model.Symmetric is { } lower ? Math.Abs(lower.Values[lower.RowStarts[j + 1] - 1]) : 0);

            return _blocks.Factor(jacobian, null, diagonal, PivotRule.Semidefinite, state.Interruption).Status;
        }

        for (int j = 0; j < diagonal.Length; j++)
            diagonal[j] = 1 / ((scale * norms[j] * norms[j]) + shift[j]);

        return FactorStatus.Complete;
    }

    /// <summary>Solves for the right side in the residual. That counts as exact once the share of it is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SolveOutcome Solve(ref SolverState<T> state, SparseQuadratic<T> model, double share, scoped Span<double> solution)
    {
        if (IsFactorWhole(model))
        {
            Precondition(_residual, solution);
            return SolveOutcome.Exact;
        }

        var solver = new ConjugateGradient<double>(_residual, solution, _search);
        double enough = 0;
        for (int steps = 0; steps < _choice.Patience; steps++)
        {
            Precondition(_residual, _product);
            double remainder = solver.Turn(_product);
            enough = steps == 0 ? share * share * remainder : enough;

            // A factor that lacks some rows is below the matrix, so the remainder bounds what is left to gain.
            if (remainder <= (_factor is null ? enough : Tight * Tight * solver.Energy))
                return SolveOutcome.Exact;
            if (state.Interruption.IsDue)
                return Interrupt(ref state);
            if (state.IsSpent && steps > 0)
                return SolveOutcome.Approximate;

            Multiply(model, _search, _product);
            state.CountPasses(1);
            if (solver.Advance(_product) == 0)
                return model.Symmetric is null && steps > 0 ? SolveOutcome.Approximate : SolveOutcome.Failed;
        }

        _choice.Wait();
        return SolveOutcome.Approximate;
    }

    private void Precondition(ReadOnlySpan<double> vector, Span<double> result)
    {
        if ((_factor ?? _blocks) is not { } factor)
        {
            Vectors.Multiply(vector, _diagonal, 1, result);
            return;
        }

        vector.CopyTo(result);
        factor.Solve(result);
    }

    /// <summary>The product with the damped matrix, which is 0 in the held variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(SparseQuadratic<T> model, ReadOnlySpan<double> vector, Span<double> product)
    {
        model.MultiplyStored(vector, product);
        ReadOnlySpan<double> shift = _shift;
        for (int j = 0; j < product.Length; j++)
            product[j] = shift[j] == double.PositiveInfinity ? 0 : product[j] + (shift[j] * vector[j]);
    }

    /// <summary>
    /// Whether the undamped matrix is regular in the free variables. A solve with B·z gives z back but for its part in the null space.
    /// Pivots cannot tell, since the rounding of a null one grows with the number of variables that the gauge moves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsDetermined(ref SolverState<T> state, SparseQuadratic<T> model, in DampedSystem system)
    {
        Span<double> left = _probe.Row(0, state.Dimension), found = _probe.Row(1, state.Dimension);
        for (int j = 0; j < left.Length; j++)
            left[j] = system.IsHeld[j] ? 0 : Math.Sqrt(12) * (state.Random.NextDouble() - 0.5) / system.Scales[j];

        for (int tries = 0; tries < NullTries; tries++)
        {
            model.MultiplyStored(left, _residual);
            Solve(ref state, model, Tight, found);
            Vectors.AddScaled<double>(left, -1, found);
            if (ScaledPoint.Length<double>(left, system.Scales) < LeastNullPart)
                return true;
        }

        return false;
    }
}
