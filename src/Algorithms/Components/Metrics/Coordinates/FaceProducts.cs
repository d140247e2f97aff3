namespace Composable;

/// <summary>Products with the lines of many variables, on all cores and to the same bits on any number of them.</summary>
internal readonly struct FaceProducts<T, TFactor>(ref SolverState<T> state, TFactor factor)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : struct, IFactor<T>
{
    /// <summary>Each chunk has a sum of its own, as long as a line.</summary>
    public const int MostChunks = 4;

    /// <summary>Fewer multiply-adds than this do not repay handing a chunk to another thread.</summary>
    private const double LeastWorkInChunk = 50_000;

    /// <summary>A chunk's sum is cleared and added up, which should cost little beside its lines.</summary>
    private const double LeastWorkPerItem = 8;

    private readonly TFactor _factor = factor;
    private readonly Buffer<T> _sums = state.Reserve<T>((long)MostChunks * factor.Length);

    /// <summary>The image that <see cref="TakeImage"/> found.</summary>
    public Span<T> Image => Scratch(0);

    /// <summary>Room for one chunk, as long as a line.</summary>
    private Span<T> Scratch(int chunk) => _sums.Row(chunk, _factor.Length);

    /// <summary>The greatest power of two that so much work repays.</summary>
    public int Chunks(double work) =>
        1 << BitOperations.Log2((uint)Math.Clamp(work / Math.Max(LeastWorkInChunk, LeastWorkPerItem * _factor.Length), 1, MostChunks));

    /// <summary>Finds the <see cref="Image"/> of a move, and returns the factor's quadratic form in that move.</summary>
    public double TakeImage(ReadOnlySpan<Coordinate> variables, ReadOnlySpan<double> move, double work)
    {
        int chunks = Chunks(work);
        Parallelism.For(chunks, new Summing(this, variables, move, chunks));
        for (int chunk = 1; chunk < chunks; chunk++)
            Vectors.AddScaled<T>(Image, 1, Scratch(chunk));

        return _factor.Scale(Image);
    }

    /// <summary>Writes each variable's line's product with an image.</summary>
    public void Multiply(ReadOnlySpan<Coordinate> variables, ReadOnlySpan<T> image, Span<double> products, double work)
    {
        int chunks = Chunks(work);
        Parallelism.For(chunks, new Multiplying(_factor, variables, image, products, chunks));
    }

    private readonly ref struct Summing(FaceProducts<T, TFactor> owner, ReadOnlySpan<Coordinate> variables, ReadOnlySpan<double> move, int chunks)
        : IChunkedWork
    {
        private readonly ReadOnlySpan<Coordinate> _variables = variables;
        private readonly ReadOnlySpan<double> _move = move;

        public void Run(int chunk)
        {
            var factor = owner._factor;
            var sum = owner.Scratch(chunk);
            sum.Clear();
            int end = Parallelism.Boundary(_variables.Length, chunk + 1, chunks);
            for (int k = Parallelism.Boundary(_variables.Length, chunk, chunks); k < end; k++)
            {
                if (_move[k] != 0)
                    factor.Add(_variables[k].Line, _move[k].To<T>(), sum);
            }
        }
    }

    private readonly ref struct Multiplying(
        TFactor factor, ReadOnlySpan<Coordinate> variables, ReadOnlySpan<T> image, Span<double> products, int chunks) : IChunkedWork
    {
        private readonly ReadOnlySpan<Coordinate> _variables = variables;
        private readonly ReadOnlySpan<T> _image = image;
        private readonly Span<double> _products = products;

        public void Run(int chunk)
        {
            var own = factor;
            int end = Parallelism.Boundary(_variables.Length, chunk + 1, chunks);
            for (int k = Parallelism.Boundary(_variables.Length, chunk, chunks); k < end; k++)
                _products[k] = own.Product(_variables[k].Line, _image).ToDouble();
        }
    }
}
