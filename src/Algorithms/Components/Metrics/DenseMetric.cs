using static System.FormattableString;

namespace Composable;

/// <summary>A d × d matrix that is H₀ until its first update.</summary>
internal struct DenseMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _matrix;
    private readonly int _size;

    /// <param name="state">The run.</param>
    /// <param name="matrices">How many matrices of this size the component needs in all.</param>
    /// <param name="sibling">The limited-memory component to suggest if they do not fit.</param>
    public DenseMetric(ref SolverState<T> state, int matrices, string sibling)
    {
        _size = state.Dimension;
        long entries = (long)_size * _size;
        if (!state.CanAllocate<T>(entries, matrices))
        {
            double gigabytes = 1e-9 * matrices * entries * System.Runtime.CompilerServices.Unsafe.SizeOf<T>();
            throw new InsufficientMemoryException(
                Invariant($"A dense metric for {_size} variables needs {gigabytes:0.#} GB, which does not fit in memory. ")
                + $"Use its limited-memory sibling, {sibling}.");
        }

        _matrix = state.Reserve<T>(entries);
    }

    public readonly Span<T> Matrix => _matrix;

    public bool IsFormed { readonly get; private set; }

    public void Forget() => IsFormed = false;

    public void Persist(StateArchive archive)
    {
        bool isFormed = IsFormed;
        archive.Keep("dense.isFormed", ref isFormed);
        IsFormed = isFormed;
        archive.Keep("dense.matrix", isFormed ? Matrix : []);
    }

    /// <summary>Writes H₀ out, unless the matrix is formed already. Returns whether it did.</summary>
    public bool Form<TInitial>(ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        if (IsFormed)
            return false;

        Matrix.Clear();
        for (int i = 0; i < _size; i++)
        {
            _matrix[(i * _size) + i] = T.One;
            initial.Apply(_matrix.Row(i, _size));
        }

        IsFormed = true;
        return true;
    }

    /// <summary>Writes −H·g.</summary>
    public readonly void Descend<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        if (!IsFormed)
        {
            default(IdentityMetric<T>).Direction(ref state, ref initial);
            return;
        }

        state.Direction.Clear();
        Matrices.AddProduct<T>(state.Gradient, Matrix, state.Direction, (1, _size, _size), -1);
    }
}
