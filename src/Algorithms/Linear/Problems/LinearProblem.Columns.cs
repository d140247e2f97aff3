using System.Numerics.Tensors;

namespace Composable;

// Each column by itself, and the problem on some of them.
public sealed partial class LinearProblem<T> : ILinearColumns<T>
{
    private ColumnStore<T> StoredColumns => SingleRows.Terms.Matrix.ByColumns;

    void ILinearColumns<T>.RowCurvatures(ReadOnlySpan<T> point, Span<T> curvatures)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(curvatures.Length, Rows, nameof(curvatures));
        SingleRows.RowCurvatures(UnlessZero(point), curvatures);
    }

    double ILinearColumns<T>.ColumnCost(int variable) => IsFeature(variable, Rows) ? StoredColumns.Cost(variable) : Rows;

    T ILinearColumns<T>.ColumnProduct(int variable, ReadOnlySpan<T> vector) =>
        IsFeature(variable, vector.Length) ? StoredColumns.Product(variable, vector) : TensorPrimitives.Sum(vector);

    T ILinearColumns<T>.ColumnSquares(int variable, ReadOnlySpan<T> scales) =>
        IsFeature(variable, scales.Length) ? StoredColumns.Squares(variable, scales) : TensorPrimitives.Sum(scales);

    void ILinearColumns<T>.AddColumn(int variable, T factor, ReadOnlySpan<T> scales, Span<T> vector)
    {
        CheckLength(scales.IsEmpty ? Rows : scales.Length, Rows, nameof(scales));
        if (IsFeature(variable, vector.Length))
            StoredColumns.Add(variable, factor, scales, vector);
        else if (scales.IsEmpty)
            TensorPrimitives.Add(vector, factor, vector);
        else
            Vectors.AddScaled(vector, factor.ToDouble(), scales);
    }

    /// <summary>The same problem on a copy of these columns, which are in rising order. Its rows must be in memory.</summary>
    internal LinearProblem<T> WithColumns(ReadOnlySpan<int> columns)
    {
        var rows = (Dataset<T>)Data;
        var narrowed = new Dataset<T>(rows.LabelArray, rows.Features.Select(columns), rows.WeightArray);
        return WithFeatures(narrowed);
    }

    /// <summary>Checks a variable and the length of a vector, and returns whether it is a weight and not the intercept.</summary>
    private bool IsFeature(int variable, int vectorLength)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)variable, (uint)_shape.Width, nameof(variable));
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectorLength, Rows);
        return variable < _shape.Columns;
    }

    private LinearProblem<T> WithFeatures(Dataset<T> rows)
    {
        var copy = WithPenalties(L2, L1);
        copy.Data = rows;
        copy._shape = _shape with { Columns = rows.Columns };
        copy._entries = rows.Features.Entries;
        copy._spareJudge = new();
        copy.LastEvaluation = null;
        copy.Sum = _loss.Sum(rows, copy._shape, _classes);
        return copy;
    }
}
