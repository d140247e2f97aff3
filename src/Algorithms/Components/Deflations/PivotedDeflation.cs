namespace Composable;

/// <summary>
/// Takes a low-rank part out of the matrix first, by a Cholesky factorisation with random pivots that stops early. Each step then also
/// satisfies the pivots' equations, so the largest eigenvalues no longer slow it (Lok and Rebrova 2025).
/// </summary>
[Component(Slot.Deflation, typeof(PivotedDeflation<>), "a low-rank part from random pivots", Tasks = SolverTasks.Solve)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PivotedDeflationAttribute : Attribute
{
    /// <summary>The most pivots. By default a few times √n at first, and more if the residual falls slowly.</summary>
    [Setting(0, AtLeast = 1, Option = "Rank")]
    public int Rank { get; set; }
}

/// <summary>The component behind <see cref="PivotedDeflationAttribute"/>.</summary>
[Requires(typeof(IBlockProjection<>), "nothing else projects within what the pivots leave")]
public struct PivotedDeflation<T>(int rank)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LowRankPart<T> _part = null!;
    private PivotDraw<T> _draw = null!;
    private bool _isExhausted;

    /// <summary>Leaves an empty part for the projection.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        _part = new LowRankPart<T>(ref state, OperatorProbes.SquareBlocks(ref state, ref matrix));
        _draw = new PivotDraw<T>(ref state, _part);
        state.Share(_part);
    }

    /// <summary>Adds pivots up to the rank that is wanted by now.</summary>
    [Hook(Stage.Prepare)]
    public void Grow(ref SolverState<T> state)
    {
        const int Width = PanelPivots<T>.Width;
        int wanted = rank > 0 ? rank : Math.Max(1, state.Shared<BlockNote>().Rank / Width) * Width;
        while (!_isExhausted && _part.Rank < wanted && !state.Interruption.IsDue)
        {
            // If the candidates cannot fill a panel, the part explains most of the matrix.
            int taken = _part.Add(ref state, _draw.Draw(ref state.Random), Math.Min(Width, wanted - _part.Rank));
            _isExhausted = taken < Width;
        }
    }
}
