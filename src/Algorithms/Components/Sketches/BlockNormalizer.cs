namespace Composable;

/// <summary>
/// Applies Δ = (DᵀY)⁻¹ once and for all: with DᵀY = LLᵀ, it replaces D and Y by D·L⁻ᵀ and Y·L⁻ᵀ, so that DᵀY = I.
/// A block update depends only on the span of D, so it is unchanged. Columns that add almost nothing to the span are dropped.
/// </summary>
internal readonly struct BlockNormalizer<T>(ref SolverState<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<double> _factor = state.Allocate<double>((long)state.Sketch.Capacity * state.Sketch.Capacity);

    /// <summary>The least share of its curvature that a column must not have in common with those before it.</summary>
    public static double Independence => typeof(T) == typeof(float) ? 1e-3 : 1e-6;

    /// <summary>Normalises the sketch in place, and returns how many columns are kept. Those are moved to the front.</summary>
    public int Normalize(ref SolverState<T> state) => Normalize(ref state, out _);

    public int Normalize(ref SolverState<T> state, out bool isSemidefinite)
    {
        ref var sketch = ref state.Sketch;
        int columns = sketch.Columns;
        for (int i = 0; i < columns; i++)
        {
            for (int j = 0; j <= i; j++)
                _factor[(j * columns) + i] = Vectors.Dot<T>(sketch.Direction(i), sketch.Product(j));
        }

        isSemidefinite = Cholesky.FactorSemidefinite<double>(_factor, columns, Independence).IsSemidefinite;
        GramFactor.SolveLower(_factor, columns, sketch.Directions);
        GramFactor.SolveLower(_factor, columns, sketch.Products);
        int kept = 0;
        for (int column = 0; column < columns; column++)
        {
            if (!GramFactor.IsKept(_factor, columns, column))
                continue;
            if (kept < column)
            {
                sketch.Direction(column).CopyTo(sketch.Direction(kept));
                sketch.Product(column).CopyTo(sketch.Product(kept));
                sketch.Coordinates[kept] = sketch.Coordinates[column];
            }

            kept++;
        }

        state.CountRepairs(columns - kept);
        return kept;
    }
}
