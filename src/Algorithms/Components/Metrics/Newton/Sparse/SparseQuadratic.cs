using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// A model whose matrix is stored sparsely, as B = c·(JᵀJ + S). For least squares c is 2/n and S is from the penalty, if there is one.
/// For Newton's method c is 1, S is the Hessian, and there is no J.
/// </summary>
internal abstract class SparseQuadratic<T>(ref SolverState<T> state, double factor) : IQuadraticModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An entry takes its value, its column and its share of the plans, which are up to this many doubles.</summary>
    private const int RoomPerEntry = 8;

    private readonly Buffer<double> _norms = state.Reserve<double>(state.Dimension);
    private readonly Buffer<double> _move = state.Reserve<double>(state.Dimension), _product = state.Reserve<double>(state.Dimension);
    private Buffer<double> _rows;

    public ReadOnlySpan<double> Norms => _norms;

    /// <summary>c.</summary>
    public double Factor { get; } = factor;

    /// <summary>J. It is another object once the pattern has changed.</summary>
    public SparseJacobian? Jacobian { get; private set; }

    /// <summary>The lower triangle of S. It is another object once the pattern has changed.</summary>
    public SparseRows? Symmetric { get; private set; }

    /// <summary>Counts the patterns so far.</summary>
    public int Patterns { get; private set; }

    /// <summary>The entries that a product with B reads.</summary>
    public double Entries => 2.0 * ((Jacobian?.Matrix.ColumnIndices.Length ?? 0) + (Symmetric?.ColumnIndices.Length ?? 0));

    public abstract bool Update(ref SolverState<T> state);

    public double Multiply(ref SolverState<T> state, scoped ReadOnlySpan<T> move, scoped Span<T> product)
    {
        TensorPrimitives.ConvertTruncating<T, double>(move, _move);
        MultiplyStored(_move, _product);
        Vectors.Scale<double>(_product, Factor, _product);
        TensorPrimitives.ConvertTruncating<double, T>(_product, product);
        return Vectors.Dot<double>(_move, _product);
    }

    /// <summary>Writes (JᵀJ + S) times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyStored(ReadOnlySpan<double> vector, Span<double> product)
    {
        if (Jacobian is null)
        {
            product.Clear();
        }
        else
        {
            Jacobian.Multiply(vector, _rows);
            Jacobian.MultiplyTransposed(_rows, product);
        }

        if (Symmetric is not null)
            AddSymmetricProduct(Symmetric, vector, product);
    }

    /// <summary>Adds the product with a symmetric matrix that is given by its lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSymmetricProduct(SparseRows lower, ReadOnlySpan<double> vector, Span<double> product)
    {
        ReadOnlySpan<int> starts = lower.RowStarts, columns = lower.ColumnIndices;
        ReadOnlySpan<double> values = lower.Values;
        for (int row = 0; row < product.Length; row++)
        {
            int diagonal = starts[row + 1] - 1;
            double own = vector[row], sum = values[diagonal] * own;
            for (int k = starts[row]; k < diagonal; k++)
            {
                sum += values[k] * vector[columns[k]];
                product[columns[k]] += values[k] * own;
            }

            product[row] += sum;
        }
    }

    /// <summary>The most entries of a matrix that fit in memory.</summary>
    protected static int MostEntries(ref SolverState<T> state)
    {
        int entries = 1 << 30;
        while (!state.CanAllocate<double>(entries, RoomPerEntry))
            entries /= 2;

        return entries;
    }

    protected static InsufficientMemoryException TooDense(string what, string instead) =>
        new($"The {what} has too many entries to be stored. Use [{instead}], which holds no matrix.");

    /// <summary>Takes the matrices of a new anchor, and finds the norms.</summary>
    /// <exception cref="ArgumentException">The objective's matrices have the wrong shape.</exception>
    protected void Take(ref SolverState<T> state, SparseRows? jacobian, SparseRows? symmetric, Buffer<double> rows)
    {
        if (jacobian != Jacobian?.Matrix || symmetric != Symmetric)
        {
            CheckShapes(jacobian, symmetric, rows.Length, state.Dimension);
            Jacobian = jacobian is null ? null : jacobian == Jacobian?.Matrix ? Jacobian : new SparseJacobian(jacobian);
            (Symmetric, _rows) = (symmetric, rows);
            Patterns++;
        }

        // A derivative may be infinite where a bound holds its variable, and would spoil the others.
        if (symmetric is not null)
            ZeroNonFinite(symmetric.Values);
        if (!TryFindNorms() && jacobian is not null)
        {
            ZeroNonFinite(jacobian.Values);
            TryFindNorms();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ZeroNonFinite(Span<double> values)
    {
        foreach (ref double value in values)
        {
            if (!double.IsFinite(value))
                value = 0;
        }
    }

    private static void CheckShapes(SparseRows? jacobian, SparseRows? symmetric, int residuals, int size)
    {
        if (jacobian is not null && (jacobian.Rows, jacobian.Columns) != (residuals, size))
            throw new ArgumentException($"The sparse Jacobian must be {residuals} × {size}, but is {jacobian.Rows} × {jacobian.Columns}.");
        if (symmetric is null)
            return;
        if ((symmetric.Rows, symmetric.Columns) != (size, size))
            throw new ArgumentException($"The sparse Hessian must be {size} × {size}, but is {symmetric.Rows} × {symmetric.Columns}.");

        for (int row = 0; row < size; row++)
        {
            if (symmetric.RowStarts[row + 1] == symmetric.RowStarts[row] || symmetric.ColumnIndices[symmetric.RowStarts[row + 1] - 1] != row)
                throw new ArgumentException($"Row {row} of the sparse Hessian must end with its diagonal entry.");
        }
    }

    /// <summary>Returns whether they are all finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFindNorms()
    {
        Span<double> norms = _norms;
        if (Jacobian is null)
            norms.Clear();
        else
            Jacobian.MultiplyTransposed(_rows, _product, norms);

        for (int j = 0; Symmetric is not null && j < norms.Length; j++)
            norms[j] += Math.Abs(Symmetric.Values[Symmetric.RowStarts[j + 1] - 1]);

        double sum = 0, factor = Factor;
        foreach (ref double norm in norms)
        {
            sum += norm;
            norm = Math.Sqrt(factor * norm);
        }

        return double.IsFinite(sum);
    }
}
