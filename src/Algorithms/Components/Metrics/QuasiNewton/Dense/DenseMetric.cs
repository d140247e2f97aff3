using static System.FormattableString;

namespace Composable;

/// <summary>A d × d matrix that is H₀ until its first update.</summary>
internal struct DenseMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A sound H overstates the inverse of a sampled Hessian too, but seldom by this factor.</summary>
    private const double MostStretch = 3;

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

    /// <summary>
    /// Whether a new block sketch shows H to be far too large, and H₀ not. Each update from a batch with too few rows inflates H, and
    /// a dense H never forgets one, so it would otherwise grow until no step is short enough.
    /// </summary>
    /// <param name="state">The run.</param>
    /// <param name="initial">H₀.</param>
    /// <param name="products">The sketch's normalised Y.</param>
    /// <param name="stretch">The mean of yᵀHy.</param>
    public readonly bool IsInflated<TInitial>(ref SolverState<T> state, ref TInitial initial, ReadOnlySpan<T> products, double stretch)
        where TInitial : IInitialMetric<T>
    {
        // One column is too noisy to judge by.
        int columns = products.Length / _size;
        if (state.BatchRows.IsEmpty || columns == 1 || !(stretch > MostStretch))
            return false;

        double initialStretch = 0;
        for (int column = 0; column < columns; column++)
        {
            // This step has not found its direction yet, so that buffer can serve as scratch.
            var product = products.Slice(column * _size, _size);
            product.CopyTo(state.Direction);
            initial.Apply(state.Direction);
            initialStretch += Vectors.Dot<T>(product, state.Direction) / columns;
        }

        return stretch > MostStretch * initialStretch;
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
