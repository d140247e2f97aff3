using System.Numerics.Tensors;

namespace Composable;

/// <summary>The inverse of a sketched Hessian, as a Cholesky factor in double whatever <typeparamref name="T"/> is.</summary>
internal readonly ref struct FactoredHessian<T>(Span<double> matrix, Span<double> spare)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A pivot under this many ε times its diagonal entry is rounding error.</summary>
    private const double LostPivot = 500;

    /// <summary>Less curvature than this counts as none, since its rounding level would underflow.</summary>
    private const double LeastCurvature = 1e-290;

    private readonly int _size = spare.Length;

    /// <summary>Takes both from <see cref="Length"/> numbers of memory.</summary>
    public FactoredHessian(Span<double> memory, int size)
        : this(memory[..(size * size)], memory.Slice(size * size, size))
    {
    }

    /// <summary>The Hessian until it is factored, and then its factor. Only the upper triangle is used.</summary>
    public Span<double> Matrix { get; } = matrix;

    private Span<double> Spare { get; } = spare;

    public static long Length(int size) => (size + 1L) * size;

    /// <summary>Sketches and factors the Hessian. Variables that are <paramref name="held"/> are cut off from the others.</summary>
    public double Refresh<TObjective>(
        ref TObjective objective, ReadOnlySpan<T> point, Batch<T> batch, int rows, ref RandomSource random, ReadOnlySpan<bool> held)
        where TObjective : IHessianSketch<T>
    {
        double passes = objective.SketchHessian(point, batch, rows, ref random, Matrix);
        for (int i = 0; i < held.Length; i++)
        {
            for (int j = i + 1; j < _size; j++)
            {
                if (held[i] || held[j])
                    Matrix[(i * _size) + j] = 0;
            }
        }

        FactorSketch();
        return passes;
    }

    /// <summary>
    /// Factors a sketch that has been written to <see cref="Matrix"/>. A pivot lost in rounding is raised to its variable's whole curvature,
    /// since columns that depend on each other in a sample need not in all rows. A variable without curvature gets the most that any has.
    /// </summary>
    public void FactorSketch()
    {
        double largest = 0;
        for (int j = 0; j < _size; j++)
            largest = double.MaxNumber(largest, Matrix[j * (_size + 1)]);

        double rounding = LostPivot * Precision<T>.Epsilon;
        var floors = Spare;
        for (int j = 0; j < _size; j++)
        {
            double curvature = Matrix[j * (_size + 1)];
            floors[j] = rounding * (curvature > LeastCurvature && double.IsFinite(curvature) ? curvature : double.IsNormal(largest) ? largest : 1);
        }

        Cholesky.FactorWithFloors<double>(Matrix, floors, raise: 1 / rounding);
    }

    public void Apply(Span<T> vector)
    {
        TensorPrimitives.ConvertTruncating<T, double>(vector, Spare);
        Cholesky.Solve<double>(Matrix, Spare);
        TensorPrimitives.ConvertTruncating<double, T>(Spare, vector);
    }

    public void ApplyFactor(Span<T> vector)
    {
        TensorPrimitives.ConvertTruncating<T, double>(vector, Spare);
        Cholesky.SolveUpper<double>(Matrix, Spare);
        TensorPrimitives.ConvertTruncating<double, T>(Spare, vector);
    }
}
