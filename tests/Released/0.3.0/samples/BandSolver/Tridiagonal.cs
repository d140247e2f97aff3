using System.Numerics;
using Composable.Authoring;

/// <summary>Solves with any model whose matrix is tridiagonal, by an LDLᵀ factorisation.</summary>
internal readonly struct Tridiagonal<T, TModel>(ref SolverState<T> state) : ILinearSolver<T, TModel>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TModel : IQuadraticModel<T>
{
    private readonly Buffer<double> _diagonal = state.Allocate<double>(state.Dimension), _below = state.Allocate<double>(state.Dimension);
    private readonly Buffer<double> _multipliers = state.Allocate<double>(state.Dimension);
    private readonly Buffer<T> _comb = state.Allocate<T>(state.Dimension), _product = state.Allocate<T>(state.Dimension);

    public LinearSolution Solve(ref SolverState<T> state, scoped ref TModel model, scoped in DampedSystem system, scoped Span<double> move)
    {
        if (system.IsNewMatrix)
            Read(ref state, ref model);

        // Elimination goes down the rows. A held variable is cut off from its neighbours, and its slope is 0.
        double pivot = 1, forward = 0;
        for (int j = 0; j < move.Length; j++)
        {
            double link = j == 0 || system.IsHeld[j] || system.IsHeld[j - 1] ? 0 : _below[j - 1];
            _multipliers[j] = link / pivot;
            pivot = system.IsHeld[j] ? 1 : _diagonal[j] + (system.Damping * system.Scales[j] * system.Scales[j]) - (_multipliers[j] * link);
            if (!(pivot > 0))
                return new LinearSolution(SolveOutcome.Failed);

            forward = -system.Slope[j] - (_multipliers[j] * forward);
            move[j] = forward / pivot;
        }

        for (int j = move.Length - 1; j > 0; j--)
            move[j - 1] -= _multipliers[j] * move[j];

        return new LinearSolution(SolveOutcome.Exact);
    }

    /// <summary>Columns that are three apart share no row, so three products give them all.</summary>
    private void Read(ref SolverState<T> state, scoped ref TModel model)
    {
        for (int first = 0; first < 3; first++)
        {
            for (int j = 0; j < _comb.Length; j++)
                _comb[j] = j % 3 == first ? T.One : T.Zero;

            model.Multiply(ref state, _comb, _product);
            for (int j = first; j < _comb.Length; j += 3)
            {
                _diagonal[j] = _product[j].ToDouble();
                _below[j] = j + 1 < _comb.Length ? _product[j + 1].ToDouble() : 0;
            }
        }
    }
}
