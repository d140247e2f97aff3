using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Composable.Authoring;

/// <summary>Refuses what a run cannot start from. Each check of a shape returns the number of variables.</summary>
internal static class InputChecks<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The point, the anchor, the best point, and a momentum with its checkpoint.</summary>
    private const int BuffersOfASystem = 5;

    public static int Declared(int dimension, int declared) => dimension == declared
        ? dimension
        : throw new ArgumentException(
            $"The solver is declared for {declared} variables, but the objective has {dimension}.", nameof(dimension));

    public static int Start(int dimension, ReadOnlySpan<T> start)
    {
        Guard.NumberType<T>();
        if (start.Length != dimension)
        {
            throw new ArgumentException(
                $"The start has {start.Length} values, but the problem has {dimension} variables.", nameof(start));
        }

        if (dimension == 0)
            throw new ArgumentException("The start is empty: there is nothing to minimise over.", nameof(start));

        Finite(start, nameof(start));
        return dimension;
    }

    public static void Unconstrained(IConstraintFunctions constraints)
    {
        if (constraints.EqualityCount != 0 || constraints.InequalityCount != 0)
        {
            throw new NotSupportedException(
                "A solver alone cannot honour equalities or inequalities. Call the model's Fit, or run the solver under "
                + "AugmentedLagrangian.Minimize(model, start, options, (f, x, o) => MySolver.Minimize(f, x, new(o))).");
        }
    }

    public static SolverOptions Unbounded(SolverOptions options) =>
        options?.Bounds is null ? options! : throw new NotSupportedException("A linear system or an inverse cannot have bounds.");

    public static int System(ILinearOperator<T> matrix, ReadOnlySpan<T> rightHandSides, ReadOnlySpan<T> start)
    {
        Matrix(matrix);
        if (rightHandSides.IsEmpty || rightHandSides.Length % matrix.Rows != 0)
        {
            throw new ArgumentException(
                $"The matrix has {matrix.Rows} rows, but the right-hand side has {rightHandSides.Length} values.",
                    nameof(rightHandSides));
        }

        Finite(rightHandSides, nameof(rightHandSides));
        return Unknowns((long)matrix.Columns * (rightHandSides.Length / matrix.Rows), start);
    }

    public static int Inversion(ILinearOperator<T> matrix, ReadOnlySpan<T> start)
    {
        Matrix(matrix);
        if (matrix.Rows != matrix.Columns)
        {
            throw new ArgumentException(
                $"Only a square matrix has an inverse, but this one is {matrix.Rows} × {matrix.Columns}.", nameof(matrix));
        }

        return Unknowns((long)matrix.Rows * matrix.Rows, start);
    }

    private static void Finite(ReadOnlySpan<T> values, string name)
    {
        if (double.IsFinite(Norms.Euclidean(values)))
            return;

        for (int i = 0; i < values.Length; i++)
        {
            if (!T.IsFinite(values[i]))
                throw new ArgumentException(Invariant($"Values must be finite, but {name}[{i}] is {values[i]}."), name);
        }
    }

    private static void Matrix(ILinearOperator<T> matrix)
    {
        Guard.NumberType<T>();
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows < 1 || matrix.Columns < 1)
            throw new ArgumentException($"The matrix is empty: {matrix.Rows} × {matrix.Columns}.", nameof(matrix));
    }

    private static int Unknowns(long count, ReadOnlySpan<T> start)
    {
        double bytes = (double)BuffersOfASystem * count * Unsafe.SizeOf<T>();
        if (count > Array.MaxLength || !PinnedArray.Fits(bytes))
        {
            throw new InsufficientMemoryException(
                Invariant($"The result has {count} entries, and finding it needs {bytes * 1e-9:0.#} GB, which does not fit in memory."));
        }

        return start.IsEmpty ? (int)count : Start((int)count, start);
    }
}
