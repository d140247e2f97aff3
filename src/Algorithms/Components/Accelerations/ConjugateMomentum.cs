namespace Composable;

/// <summary>
/// Momentum that needs no parameters. After each epoch it moves to the point of least error, in the energy norm, along that epoch's
/// correction and the earlier ones, as flexible conjugate gradients do. The kept residual gives their products with the matrix for nothing.
/// </summary>
[Component(Slot.Acceleration, typeof(ConjugateMomentum<>), "the best mix of the last epochs' corrections", Tasks = SolverTasks.Solve)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ConjugateMomentumAttribute : Attribute
{
    /// <summary>The corrections to keep. By default from 4 to 128, as many as take a thirty-second of the matrix's memory.</summary>
    [Setting(0, AtLeast = 1, Option = "Memory")]
    public int Memory { get; set; }
}

/// <summary>The component behind <see cref="ConjugateMomentumAttribute"/>.</summary>
[Requires(typeof(IBlockProjection<>), "it needs each correction's product with the matrix")]
public struct ConjugateMomentum<T>(int memory)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LeastMemory = 4, MostMemory = 128, RowsPerCorrection = 64;

    // For each right-hand side a ring of directions, conjugate and of unit energy, and their products. A free place holds zeros.
    private Buffer<T> _directions;
    private Buffer<T> _products;
    private int _memory;
    private int _epochs;

    /// <summary>A correction that keeps less than this share of its energy beside the earlier ones is their rounding error.</summary>
    private static double Independence => Math.Sqrt(Precision<T>.Epsilon);

    /// <summary>Takes room for the directions.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        int sides = state.Dimension / state.Rows;
        _memory = memory > 0 ? memory : Math.Clamp(state.Rows / RowsPerCorrection / sides, LeastMemory, MostMemory);
        _directions = state.Reserve<T>((long)_memory * state.Dimension);
        _products = state.Reserve<T>(_directions.Length);
    }

    /// <summary>Replaces the epoch's correction by the best mix.</summary>
    [Hook(Stage.Select)]
    public void Mix<TProjection>(ref SolverState<T> state, ref TProjection projection)
        where TProjection : IBlockProjection<T>
    {
        for (int side = 0; side < state.Dimension / state.Rows; side++)
        {
            var range = (side * state.Rows)..((side + 1) * state.Rows);
            if (!TryMix(side * _memory, projection.Residual[range], projection.Correction[range], projection.Product[range]))
                state.Stop(SolverStatus.NotPositiveDefinite);
        }

        Vectors.AddScaled<T>(state.Anchor, 1, projection.Correction, state.Point);
        _epochs++;
    }

    /// <summary>Returns false if it meets negative curvature.</summary>
    private readonly bool TryMix(int ring, ReadOnlySpan<T> residual, Span<T> correction, Span<T> product)
    {
        int length = residual.Length, newest = ring + (_epochs % _memory), end = ring + Math.Min(_epochs + 1, _memory);
        Span<T> direction = _directions.Row(newest, length), image = _products.Row(newest, length);
        correction.CopyTo(direction);
        product.CopyTo(image);
        for (int earlier = ring; earlier < end; earlier++)
        {
            if (earlier == newest)
                continue;

            double overlap = Vectors.Dot<T>(direction, _products.Row(earlier, length));
            Vectors.AddScaled<T>(direction, -overlap, _directions.Row(earlier, length));
            Vectors.AddScaled<T>(image, -overlap, _products.Row(earlier, length));
        }

        double energy = Vectors.Dot<T>(direction, image), least = Independence * Math.Abs(Vectors.Dot<T>(correction, product));
        if (!(energy > least && double.IsFinite(energy)))
        {
            // The plain correction stands, and the ring starts again.
            bool isNegative = energy < -least && OperatorProbes.ShowsNegativeCurvature<T>(direction, image);
            _directions.Span[(ring * length)..(end * length)].Clear();
            _products.Span[(ring * length)..(end * length)].Clear();
            return !isNegative;
        }

        Vectors.Scale<T>(direction, 1 / Math.Sqrt(energy), direction);
        Vectors.Scale<T>(image, 1 / Math.Sqrt(energy), image);
        correction.Clear();
        product.Clear();
        for (int kept = ring; kept < end; kept++)
        {
            double step = Vectors.Dot<T>(residual, _directions.Row(kept, length));
            Vectors.AddScaled<T>(correction, step, _directions.Row(kept, length));
            Vectors.AddScaled<T>(product, step, _products.Row(kept, length));
        }

        return true;
    }
}
