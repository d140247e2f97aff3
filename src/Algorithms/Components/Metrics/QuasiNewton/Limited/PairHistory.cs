using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// The latest pairs of a step s and its change of gradient y, and the two-loop recursion over them (Nocedal 1980).
/// Pairs are numbered from the oldest. Keep it in a field that is not read-only; it is valid until the run ends.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public struct PairHistory<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<Pair> _pairs;
    private int _oldest;

    /// <summary>Takes room for the pairs.</summary>
    /// <param name="state">The run.</param>
    /// <param name="capacity">The most pairs to keep.</param>
    /// <param name="length">The length of each vector.</param>
    public PairHistory(ref SolverState<T> state, long capacity, int length)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        _pairs = state.Reserve<Pair>(capacity);
        foreach (ref var pair in _pairs.Span)
            pair = new Pair { Step = state.Reserve<T>(length), Change = state.Reserve<T>(length) };
    }

    /// <summary>The pairs that are held.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The most pairs that can be held.</summary>
    public readonly int Capacity => _pairs.Length;

    private readonly ref Pair this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _pairs[Wrap(_oldest + index)];
    }

    /// <summary>A pair's s.</summary>
    public readonly ReadOnlySpan<T> Step(int index) => Held(index).Step;

    /// <summary>A pair's y.</summary>
    public readonly ReadOnlySpan<T> Change(int index) => Held(index).Change;

    /// <summary>A pair's 1/(s·y).</summary>
    public readonly double InverseCurvature(int index) => Held(index).InverseCurvature;

    /// <summary>
    /// Copies a pair in, in place of the oldest if there is no room. Returns false, and skips it, if it has no positive
    /// curvature.
    /// </summary>
    public bool TryAdd(scoped ReadOnlySpan<T> step, scoped ReadOnlySpan<T> change) => TryAdd(step, change, Vectors.Dot(step, change));

    /// <summary>The same for a pair whose <paramref name="curvature"/> s·y is known.</summary>
    public bool TryAdd(scoped ReadOnlySpan<T> step, scoped ReadOnlySpan<T> change, double curvature)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(step.Length, _pairs[0].Step.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(change.Length, step.Length);
        if (!PairCurvature<T>.IsUsable(curvature))
            return false;

        if (Count == Capacity)
            _oldest = Wrap(_oldest + 1);
        else
            Count++;

        ref var pair = ref this[Count - 1];
        Vectors.Copy<T>(step, pair.Step);
        Vectors.Copy<T>(change, pair.Change);
        pair.InverseCurvature = 1 / curvature;
        return true;
    }

    /// <summary>Forgets this many of the oldest pairs.</summary>
    public void DropOldest(int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)Count, nameof(count));
        _oldest = Wrap(_oldest + count);
        Count -= count;
    }

    /// <summary>Forgets all pairs.</summary>
    public void Clear() => DropOldest(Count);

    /// <summary>Saves or restores the pairs, under names that start with <paramref name="name"/>.</summary>
    public void Persist(StateArchive archive, string name)
    {
        ArgumentNullException.ThrowIfNull(archive);
        int count = Count;
        archive.Match($"{name}.memory", Capacity);
        archive.Keep($"{name}.count", ref count);
        Count = count;
        for (int i = 0; i < count; i++)
        {
            archive.Keep($"{name}.{i}.step", this[i].Step.Span);
            archive.Keep($"{name}.{i}.change", this[i].Change.Span);
            archive.Keep($"{name}.{i}.inverseCurvature", ref this[i].InverseCurvature);
        }
    }

    /// <summary>Writes −H·gradient, where H is H₀ after a BFGS update with each pair.</summary>
    public readonly void Descend<TInitial>(ReadOnlySpan<T> gradient, Span<T> direction, ref TInitial initial)
        where TInitial : IInitialMetric<T> => Descend<AnyDimension, TInitial>(gradient, direction, ref initial);

    /// <summary>
    /// The same for a component that takes the solver's dimension, which is faster when that is declared and small.
    /// </summary>
    public readonly void Descend<TDimension, TInitial>(ReadOnlySpan<T> gradient, Span<T> direction, ref TInitial initial)
        where TDimension : IDimension
        where TInitial : IInitialMetric<T>
    {
        if (Registers<T, TDimension>.Fit && gradient.Length == TDimension.Length)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int Wrap(int place) => place < _pairs.Length ? place : place - _pairs.Length;

    private readonly ref Pair Held(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        return ref this[index];
    }

    private struct Pair
    {
        public Buffer<T> Step;
        public Buffer<T> Change;
        public double InverseCurvature;

        /// <summary>What the first loop leaves for the second.</summary>
        public double Weight;
    }
}
