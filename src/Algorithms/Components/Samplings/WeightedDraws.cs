namespace Composable;

/// <summary>Draws row i with probability pᵢ and gives it the weight 1/(b·n·pᵢ), without which the estimate would be biased.</summary>
internal readonly struct WeightedDraws<T>(ref SolverState<T> state, ReadOnlySpan<T> masses)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AliasTable _table = AliasTable.Create(ref state, masses);

    public void Sample(ref SolverState<T> state)
    {
        var rows = state.BatchRows;
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k] = _table.Draw(ref state.Random);
            state.BatchWeights[k] = (1 / (rows.Length * _table.Share(rows[k]))).To<T>();
        }
    }
}
