namespace Composable;

/// <summary>The latest pairs (s, y) in a ring, and the two-loop recursion over them (Nocedal 1980).</summary>
internal struct PairHistory<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<Pair> _pairs;
    private int _oldest;

    public PairHistory(ref SolverState<T> state, long capacity, int length)
    {
        _pairs = state.Reserve<Pair>(capacity);
        foreach (ref var pair in _pairs.Span)
            pair = new Pair { Step = state.Reserve<T>(length), Change = state.Reserve<T>(length) };
    }

    public int Count { readonly get; private set; }

    /// <summary>The pair at an age order, 0 being the oldest.</summary>
    public readonly ref Pair this[int index]
    {
        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
        get => ref _pairs[_oldest + index - (_oldest + index < _pairs.Length ? 0 : _pairs.Length)];
    }

    /// <summary>Whether s·y shows positive curvature that can be divided by.</summary>
    public static bool IsUsable(double curvature) => curvature > 0 && T.IsNormal(curvature.To<T>());

    /// <summary>Adds a pair, in place of the oldest if the ring is full.</summary>
    public void Add(ReadOnlySpan<T> step, ReadOnlySpan<T> change, double curvature, int coordinate = 0)
    {
        if (Count == _pairs.Length)
            DropOldest(1);

        ref var pair = ref this[Count++];
        LongCopy<T>.Run(step, pair.Step);
        LongCopy<T>.Run(change, pair.Change);
        (pair.InverseCurvature, pair.Coordinate) = (1 / curvature, coordinate);
    }

    public void DropOldest(int count)
    {
        _oldest += count - (_oldest + count < _pairs.Length ? 0 : _pairs.Length);
        Count -= count;
    }

    public void Persist(StateArchive archive)
    {
        int count = Count;
        archive.Match("pairs.memory", _pairs.Length);
        archive.Keep("pairs.count", ref count);
        Count = count;
        for (int i = 0; i < count; i++)
        {
            archive.Keep($"pairs.{i}.step", this[i].Step.Span);
            archive.Keep($"pairs.{i}.change", this[i].Change.Span);
            archive.Keep($"pairs.{i}.inverseCurvature", ref this[i].InverseCurvature);
        }
    }

    /// <summary>Writes −H·gradient, where H is H₀ after a BFGS update with each pair.</summary>
    public readonly void Descend<TDimension, TInitial>(ReadOnlySpan<T> gradient, Span<T> direction, ref TInitial initial)
        where TDimension : IDimension
        where TInitial : IInitialMetric<T>
    {
        if (Registers<T, TDimension>.Fit)
        {
            DescendInRegisters<TDimension, TInitial>(gradient, direction, ref initial);
            return;
        }

        Vectors<TDimension>.Scale(gradient, -1, direction);
        if (Count == 0)
        {
            initial.Apply(direction);
            return;
        }

        // Each pass finishes one pair's update and takes the inner product that the next pair needs.
        double product = Vectors<TDimension>.Dot<T>(direction, this[Count - 1].Step);
        for (int i = Count - 1; i >= 0; i--)
        {
            ref var pair = ref this[i];
            pair.Weight = pair.InverseCurvature * product;
            if (i > 0)
                product = Vectors<TDimension>.AddScaledThenDot<T>(direction, -pair.Weight, pair.Change, this[i - 1].Step);
            else
                Vectors<TDimension>.AddScaled<T>(direction, -pair.Weight, pair.Change, direction);
        }

        initial.Apply(direction);
        product = Vectors<TDimension>.Dot<T>(direction, this[0].Change);
        for (int i = 0; i < Count; i++)
        {
            ref var pair = ref this[i];
            double factor = pair.Weight - (pair.InverseCurvature * product);
            if (i + 1 < Count)
                product = Vectors<TDimension>.AddScaledThenDot<T>(direction, factor, pair.Step, this[i + 1].Change);
            else
                Vectors<TDimension>.AddScaled<T>(direction, factor, pair.Step, direction);
        }
    }

    private readonly void DescendInRegisters<TDimension, TInitial>(ReadOnlySpan<T> gradient, Span<T> direction, ref TInitial initial)
        where TDimension : IDimension
        where TInitial : IInitialMetric<T>
    {
        var vector = default(Registers<T, TDimension>);
        vector.AddScaled(-T.One, gradient);
        for (int i = Count - 1; i >= 0; i--)
        {
            ref var pair = ref this[i];
            T factor = vector.Dot(-pair.InverseCurvature.To<T>(), pair.Step);
            vector.AddScaled(factor, pair.Change);
            pair.Weight = -factor.ToDouble();
        }

        vector.MoveTo(direction);
        initial.Apply(direction);
        vector.AddScaled(T.One, direction);
        for (int i = 0; i < Count; i++)
        {
            ref var pair = ref this[i];
            vector.AddScaled(pair.Weight.To<T>() - vector.Dot(pair.InverseCurvature.To<T>(), pair.Change), pair.Step);
        }

        vector.MoveTo(direction);
    }

    internal struct Pair
    {
        public Buffer<T> Step;
        public Buffer<T> Change;
        public double InverseCurvature;

        /// <summary>For the factored form, the column of the factor that the step was.</summary>
        public int Coordinate;

        /// <summary>What the first loop leaves for the second.</summary>
        public double Weight;
    }
}
