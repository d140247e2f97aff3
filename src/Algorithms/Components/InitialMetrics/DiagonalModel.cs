namespace Composable;

/// <summary>A <see cref="CentredDiagonal{T}"/> for each output of a linear problem, or one for any other objective.</summary>
/// <param name="memory">Two vectors, end to end.</param>
/// <param name="couplings">A number for each output.</param>
/// <param name="hasIntercept">Whether each output's last variable is an intercept.</param>
/// <param name="shiftCurvature">
/// The curvature along a shift of all outputs' weights alike, where that is known to be all there is.
/// </param>
internal readonly ref struct DiagonalModel<T>(Span<T> memory, Span<double> couplings, bool hasIntercept, double? shiftCurvature)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Span<T> _memory = memory;
    private readonly Span<double> _couplings = couplings;

    public Span<T> Inverses => _memory[..(_memory.Length / 2)];

    public Span<T> Means => _memory[(_memory.Length / 2)..];

    private int Outputs => _couplings.Length;

    private int Width => Inverses.Length / Outputs;

    /// <summary>Before <see cref="Invert"/>, adds a curvature to each variable that is not an intercept.</summary>
    public void AddToWeights(double curvature)
    {
        for (int output = 0; output < Outputs; output++)
        {
            var weights = Inverses.Slice(output * Width, Width - (hasIntercept ? 1 : 0));
            System.Numerics.Tensors.TensorPrimitives.Add(weights, curvature.To<T>(), weights);
        }
    }

    /// <summary>
    /// Inverts in place a diagonal, its row sums and each output's total, as <see cref="IHessianDiagonal{T}"/> writes
    /// them.
    /// </summary>
    public void Invert()
    {
        for (int output = 0; output < Outputs; output++)
            _couplings[output] = Block(output).Invert(_couplings[output].To<T>());
    }

    /// <summary>
    /// Multiplies a vector by the inverse. A softmax loss does not change when all outputs shift alike, so only the
    /// penalty curves that way. The mean over the outputs is therefore divided by that curvature, and the blocks get
    /// the rest.
    /// </summary>
    public void Apply(Span<T> vector, double scale = 1)
    {
        if (shiftCurvature is not { } curvature)
        {
            for (int output = 0; output < Outputs; output++)
                Block(output).Apply(vector.Slice(output * Width, Width), scale);

            return;
        }

        T[] rented = System.Buffers.ArrayPool<T>.Shared.Rent(2 * Width);
        Span<T> before = rented.AsSpan(0, Width), after = rented.AsSpan(Width, Width);
        Mean(vector, before);
        for (int output = 0; output < Outputs; output++)
        {
            Vectors.AddScaled<T>(vector.Slice(output * Width, Width), -1, before);
            Block(output).Apply(vector.Slice(output * Width, Width), scale);
        }

        Mean(vector, after);
        int penalised = curvature > 0 ? Width - (hasIntercept ? 1 : 0) : 0;
        Vectors.AddScaled<T>(after[..penalised], -1 / curvature, before[..penalised]);
        for (int output = 0; output < Outputs; output++)
            Vectors.AddScaled<T>(vector.Slice(output * Width, Width), -1, after);

        System.Buffers.ArrayPool<T>.Shared.Return(rented);
    }

    public double QuadraticForm(ReadOnlySpan<T> vector, Span<T> scratch)
    {
        double sum = 0;
        for (int output = 0; output < Outputs; output++)
            sum += Block(output).QuadraticForm(vector.Slice(output * Width, Width), scratch[..Width]);

        return sum;
    }

    public void ApplyFactor(Span<T> vector, double scale)
    {
        for (int output = 0; output < Outputs; output++)
            Block(output).ApplyFactor(vector.Slice(output * Width, Width), scale);
    }

    private void Mean(ReadOnlySpan<T> vector, Span<T> mean)
    {
        mean.Clear();
        for (int output = 0; output < Outputs; output++)
            Vectors.AddScaled(mean, 1.0 / Outputs, vector.Slice(output * Width, Width));
    }

    private CentredDiagonal<T> Block(int output) =>
        new(Inverses.Slice(output * Width, Width), Means.Slice(output * Width, Width), hasIntercept, _couplings[output]);
}
