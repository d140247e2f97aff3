using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Slopes that are not finite where the value is, as that of √x is at 0. A start and a bound often lie on such an edge.
public partial struct SolverState<T>
{
    private Buffer<T> _beside;

    /// <summary>The moves off an edge, as shares of a variable or of 1. The shorter serve a variable in tiny units.</summary>
    private static ReadOnlySpan<double> EdgeMoves => [1e-4, 1e-10, 1e-24];

    /// <summary>A slope that holds a variable against its bound: the fourth root of the largest number, which leaves room for products.</summary>
    private static T Steep => T.Sqrt(T.Sqrt(T.BitDecrement(T.PositiveInfinity)));

    /// <summary>Whether no step has gained anything yet. The first may leave a variable on its edge, as it does b in a·tᵇ from zeros.</summary>
    private readonly bool IsAtStart => Epochs == 0 || AnchorValue == _watch.StartValue;

    /// <summary>
    /// Replaces each such slope of a variable on its bound, or at its start, by the one just beside the point. Elsewhere a search
    /// only has to step back.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MendSlopesAtEdges<TObjective>(ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!double.IsFinite(Value) || double.IsFinite(Norms.Euclidean<T>(Gradient)))
            return;

        // An infinite slope that presses against a bound needs no closer look.
        for (int j = 0; j < Dimension; j++)
        {
            if (T.IsInfinity(Gradient[j]) && SideOfBound(j) == T.Sign(Gradient[j]))
                Gradient[j] = T.CopySign(Steep, Gradient[j]);
        }

        foreach (double share in EdgeMoves)
        {
            TakeSlopesBeside(ref objective, share, side: 1, isLast: share == EdgeMoves[^1]);
            if (IsAtStart)
                TakeSlopesBeside(ref objective, share, side: -1, isLast: share == EdgeMoves[^1]);
        }
    }

    /// <summary>The way off a variable's bound, as 1 or −1, or 0 if it is on none.</summary>
    private readonly int SideOfBound(int variable) => !Constraints.IsActive ? 0
        : Point[variable] <= Constraints.Lower[variable] ? 1
        : Point[variable] >= Constraints.Upper[variable] ? -1
        : 0;

    /// <summary>Takes the slopes that lead away from the edge. On the last try it also takes those that lead back to it.</summary>
    private void TakeSlopesBeside<TObjective>(ref TObjective objective, double share, int side, bool isLast)
        where TObjective : IObjective<T>
    {
        if (_beside.Length == 0)
            _beside = Reserve<T>(2L * Dimension);

        Span<T> moved = _beside.Row(0, Dimension), slopes = _beside.Row(1, Dimension);
        if (!PlaceBeside(moved, share, side))
            return;

        Gradient.CopyTo(slopes);
        T value = IsEstimate ? _sample.Evaluate(moved, slopes) : objective.Evaluate(moved, slopes);
        Count(Sample);
        for (int j = 0; j < Dimension && T.IsFinite(value); j++)
        {
            if (moved[j] != Point[j] && T.IsFinite(slopes[j]) && (isLast || (moved[j] > Point[j]) == (slopes[j] < T.Zero)))
                Gradient[j] = slopes[j];
        }
    }

    /// <summary>Moves the variables whose slope is still wanted, and returns whether there are any.</summary>
    private readonly bool PlaceBeside(Span<T> moved, double share, int side)
    {
        Point.CopyTo(moved);
        for (int j = 0; j < Dimension; j++)
        {
            int way = SideOfBound(j) is not 0 and var inwards ? inwards : IsAtStart && Point[j] == Anchor[j] ? side : 0;
            if (T.IsFinite(Gradient[j]) || way == 0)
                continue;

            T move = Point[j] == T.Zero ? share.To<T>() : T.Abs(Point[j]) * Math.Max(share, 2 * Precision<T>.Epsilon).To<T>();
            moved[j] += way > 0 ? move : -move;
            if (!Constraints.IsActive)
                continue;

            // A variable that its bounds fix has no use for a slope.
            moved[j] = T.Clamp(moved[j], Constraints.Lower[j], Constraints.Upper[j]);
            if (Constraints.Lower[j] == Constraints.Upper[j])
                Gradient[j] = T.Zero;
        }

        return !moved.SequenceEqual(Point);
    }
}
