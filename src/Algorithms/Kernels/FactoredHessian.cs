namespace Composable.Kernels;

/// <summary>The inverse of a sketched Hessian, as a Cholesky factor in double whatever <typeparamref name="T"/> is.</summary>
internal readonly ref struct FactoredHessian<T>(Span<double> memory, int size)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Span<double> _memory = memory;

    private Span<double> Matrix => _memory[..(size * size)];

    private Span<double> Spare => _memory.Slice(size * size, size);

    public static long Length(int size) => (size + 1L) * size;

    /// <summary>Sketches and factors the Hessian, and returns the passes that this took.</summary>
    /// <remarks>With 0 for <paramref name="rows"/> it uses a sixteenth of those in the batch, from 1,000 to 16,000, and at least four for each variable.</remarks>
    public double Refresh<TObjective>(ref TObjective objective, ReadOnlySpan<T> point, Batch<T> batch, int rows, ref RandomSource random)
        where TObjective : IHessianSketch<T>
    {
        int available = !batch.IsWhole ? batch.Rows.Length : Capability.Of<TObjective, IFiniteSum<T>>(objective)?.Rows ?? 0;
        double passes = objective.SketchHessian(point, batch, rows > 0 ? rows : Math.Max(Math.Clamp(available / 16, 1000, 16_000), 4 * size), ref random, Matrix);

        // A pivot lost in rounding is raised to the rounding level. A variable without curvature gets the most that any has.
        double largest = 0;
        for (int j = 0; j < size; j++)
            largest = double.MaxNumber(largest, Spare[j] = Matrix[(j * size) + j]);

        foreach (ref double floor in Spare)
            floor = floor > 1e-290 && double.IsFinite(floor) ? 500 * Precision<T>.Epsilon * floor : double.IsNormal(largest) ? largest : 1;

        Cholesky.Factor(Matrix, size, Spare);
        return passes;
    }

    public void Apply(Span<T> vector)
    {
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<T, double>(vector, Spare);
        Cholesky.Solve<double>(Matrix, Spare);
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, T>(Spare, vector);
    }

    public void ApplyFactor(Span<T> vector)
    {
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<T, double>(vector, Spare);
        Cholesky.SolveUpper<double>(Matrix, Spare);
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, T>(Spare, vector);
    }
}
