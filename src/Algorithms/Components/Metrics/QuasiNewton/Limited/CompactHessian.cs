namespace Composable;

/// <summary>
/// An L-BFGS estimate of the Hessian on some of the variables, in the compact form of Byrd, Nocedal and Schnabel (1994):
/// B = δI − [δS Y]·M⁻¹·[δS Y]ᵀ.
/// </summary>
internal struct CompactHessian<T>(ref SolverState<T> state, Buffer<int> support, int memory)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A pivot within this many roundings of 0 shows steps that depend on each other.</summary>
    private const int PivotRoundings = 64;

    private readonly Buffer<T> _input = state.Reserve<T>(support.Length);
    private readonly Buffer<T> _output = state.Reserve<T>(support.Length);

    /// <summary>sᵢ·yⱼ for j ≤ i.</summary>
    private readonly Buffer<double> _cross = state.Reserve<double>((long)memory * memory);

    /// <summary>The Cholesky factor of δSᵀS + L·D⁻¹·Lᵀ, to which a solve with M reduces.</summary>
    private readonly Buffer<double> _factor = state.Reserve<double>((long)memory * memory);
    private readonly Buffer<double> _weights = state.Reserve<double>(2L * memory);
    private PairHistory<T> _history = new(ref state, memory, support.Length);

    public double Scale { readonly get; private set; }

    public readonly ReadOnlySpan<int> Support => support;

    public void Clear()
    {
        _history.Clear();
        Scale = 0;
    }

    /// <summary>Takes this part's entries of a pair, and returns whether they have curvature.</summary>
    public bool Add(ReadOnlySpan<T> step, ReadOnlySpan<T> change)
    {
        Gather(step, _input);
        Gather(change, _output);
        double curvature = Vectors.Dot<T>(_input, _output);
        if (!_history.TryAdd(_input, _output, curvature))
            return false;

        Scale = Vectors.Dot<T>(_output, _output) / curvature;
        while (!Factor() && _history.Count > 0)
            _history.DropOldest(1);

        return true;
    }

    /// <summary>Finds B times this part's entries of a vector, for <see cref="AddProductTo"/>.</summary>
    public readonly void Multiply(ReadOnlySpan<T> vector)
    {
        int count = _history.Count;
        Span<double> onSteps = _weights.Row(0, count), onChanges = _weights.Row(1, count);
        Gather(vector, _input);
        for (int i = 0; i < count; i++)
        {
            onChanges[i] = Vectors.Dot<T>(_history.Change(i), _input);
            onSteps[i] = Scale * Vectors.Dot<T>(_history.Step(i), _input);
            for (int k = 0; k < i; k++)
                onSteps[i] += _cross[(i * count) + k] * onChanges[k] * _history.InverseCurvature(k);
        }

        Cholesky.Solve<double>(_factor, onSteps);
        Vectors.Scale<T>(_input, Scale, _output);
        for (int k = 0; k < count; k++)
        {
            double weight = onChanges[k];
            for (int i = k + 1; i < count; i++)
                weight -= _cross[(i * count) + k] * onSteps[i];

            Vectors.AddScaled<T>(_output, -Scale * onSteps[k], _history.Step(k));
            Vectors.AddScaled<T>(_output, weight * _history.InverseCurvature(k), _history.Change(k));
        }
    }

    public readonly void AddProductTo(Span<T> sum)
    {
        ReadOnlySpan<int> indices = support;
        for (int j = 0; j < indices.Length; j++)
            sum[indices[j]] += _output[j];
    }

    private readonly void Gather(ReadOnlySpan<T> whole, Span<T> part)
    {
        ReadOnlySpan<int> indices = support;
        for (int j = 0; j < indices.Length; j++)
            part[j] = whole[indices[j]];
    }

    private readonly bool Factor()
    {
        int count = _history.Count;
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                _cross[(i * count) + j] = Vectors.Dot<T>(_history.Step(i), _history.Change(j));
                double sum = Scale * Vectors.Dot<T>(_history.Step(i), _history.Step(j));
                for (int k = 0; k < j; k++)
                    sum += _cross[(i * count) + k] * _cross[(j * count) + k] * _history.InverseCurvature(k);

                _factor[(j * count) + i] = sum;
            }
        }

        return Cholesky.FactorSemidefinite<double>(_factor, count, PivotRoundings * Precision<T>.Epsilon).Kept == count;
    }
}
