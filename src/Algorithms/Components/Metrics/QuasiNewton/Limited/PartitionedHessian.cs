namespace Composable;

/// <summary>A shared diagonal plus the compact Hessians of several parts, and conjugate gradients on their sum.</summary>
internal readonly struct PartitionedHessian<T>(ref SolverState<T> state, int parts)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Bounds the cost of a direction. An unfinished solve still descends.</summary>
    private const int MostIterations = 50;

    /// <summary>Smaller parts do not repay a second thread.</summary>
    private const int LeastSupportForThreads = 500;

    private readonly Buffer<T> _vectors = state.Reserve<T>(5L * state.Dimension);
    private readonly int _size = state.Dimension;

    public Buffer<CompactHessian<T>> Parts { get; } = state.Reserve<CompactHessian<T>>(parts);

    public Span<T> Shared => _vectors.Row(0, _size);

    private Span<T> Preconditioner => _vectors.Row(1, _size);

    /// <summary>Call after the parts have changed. Returns whether any has learnt something.</summary>
    public bool Prepare()
    {
        var diagonal = Preconditioner;
        Shared.CopyTo(diagonal);
        bool hasLearnt = false;
        foreach (ref var part in Parts.Span)
        {
            hasLearnt |= part.Scale > 0;
            foreach (int j in part.Support)
                diagonal[j] += part.Scale.To<T>();
        }

        foreach (ref T entry in diagonal)
            entry = entry > T.Zero ? T.One / entry : T.Zero;

        return hasLearnt;
    }

    /// <summary>Writes −B⁻¹·gradient, to a relative <paramref name="tolerance"/>.</summary>
    public void Descend(ReadOnlySpan<T> gradient, Span<T> direction, double tolerance)
    {
        Span<T> residual = _vectors.Row(2, _size), product = _vectors.Row(3, _size);
        Vectors.Scale(gradient, -1, residual);
        var solver = new ConjugateGradient<T>(residual, direction, search: _vectors.Row(4, _size));
        double target = 0;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Vectors.Multiply<T>(residual, Preconditioner, 1, product);
            double remainder = solver.Turn(product);
            if (iteration == 0)
                target = tolerance * tolerance * remainder;
            if (remainder <= target)
                return;

            Multiply(solver.Search, product);
            if (solver.Advance(product) == 0)
                return;
        }
    }

    private void Multiply(ReadOnlySpan<T> vector, Span<T> product)
    {
        if (Parts[0].Support.Length >= LeastSupportForThreads)
        {
            Parallelism.For(Parts.Length, new Work(Parts, vector));
        }
        else
        {
            foreach (ref var part in Parts.Span)
                part.Multiply(vector);
        }

        Vectors.Multiply<T>(vector, Shared, 1, product);
        foreach (ref var part in Parts.Span)
            part.AddProductTo(product);
    }

    private readonly ref struct Work(Buffer<CompactHessian<T>> parts, ReadOnlySpan<T> vector) : IChunkedWork
    {
        private readonly ReadOnlySpan<T> _vector = vector;

        public void Run(int chunk) => parts[chunk].Multiply(_vector);
    }
}
