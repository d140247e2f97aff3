using System.Numerics.Tensors;

namespace Composable;

// What samplings and partitions need to know about single rows.
public sealed partial class LinearProblem<T> : IRowSmoothness<T>, IPartiallySeparable<T>
{
    /// <inheritdoc/>
    public void RowSmoothness(Span<T> constants)
    {
        CheckLength(constants.Length, Rows, nameof(constants));
        Data.Features.SquaredNorms(new RowSet(0, Rows), constants);
        TensorPrimitives.Add(constants, HasIntercept ? T.One : T.Zero, constants);
        Vectors.Scale<T>(constants, Terms.Loss.MostCurvature, constants);
        if (Terms.Weights is { } weights)
            Vectors.Multiply<T>(constants, weights, 1, constants);

        TensorPrimitives.Add(constants, L2.To<T>(), constants);
    }

    /// <inheritdoc/>
    public void Support(ReadOnlySpan<int> rows, Span<T> marks)
    {
        CheckLength(marks.Length, Dimension, nameof(marks));
        marks.Clear();
        marks[Data.Columns..].Fill(T.One);
        foreach (int row in rows)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(rows));
            Data.Features.AccumulateSquares(new RowSet(row, 1), [T.One], marks);
        }
    }

    /// <inheritdoc/>
    public void SharedCurvature(Span<T> diagonal)
    {
        CheckLength(diagonal.Length, Dimension, nameof(diagonal));
        diagonal.Fill(L2.To<T>());
        diagonal[Data.Columns..].Clear();
    }
}
