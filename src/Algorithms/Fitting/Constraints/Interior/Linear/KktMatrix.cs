using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// The symmetric matrix [W Jᵀ; J 0] plus a diagonal, in coordinates, with its factor. The rows are the variables, any border of W,
/// and the constraints. It is analysed again only when a part gets a new pattern.
/// </summary>
internal sealed class KktMatrix : IFactoredSystem
{
    /// <summary>A factorisation may take this many operations, about a second's worth, and this many more for each entry.</summary>
    private const double AffordableFlops = 5e10, FlopsPerEntry = 1e5;

    private readonly (SparseRows? First, SparseRows? Second, SparseRows Jacobian) _parts;
    private readonly int[] _rows, _columns;
    private readonly double[] _values;
    private readonly SparseFactor? _factor;

    [MethodImpl(Compile.OutOfLine)]
    public KktMatrix(LagrangianCurvature curvature, SparseRows jacobian, Interruption interruption)
    {
        _parts = (curvature.First, curvature.Second, jacobian);
        FirstConstraint = jacobian.Columns + curvature.Border;
        Size = FirstConstraint + jacobian.Rows;
        int count = OffDiagonal(_parts.First) + OffDiagonal(_parts.Second) + jacobian.ColumnIndices.Length;
        (_rows, _columns, _values) = (new int[count], new int[count], new double[count]);
        int next = ListEntries(_parts.First, firstRow: 0, next: 0);
        next = ListEntries(_parts.Second, firstRow: 0, next);
        ListEntries(jacobian, FirstConstraint, next);
        (OwnDiagonal, Diagonal) = (new double[Size], new double[Size]);

        double affordable = AffordableFlops + (FlopsPerEntry * count);
        var analysis = new SparseAnalysis(Size, _rows, _columns, affordable, interruption);

        // The caller's diagonal keeps the pivots from 0, and the inertia shows where it has not.
        if (analysis.Flops <= affordable && PinnedArray.Fits((double)sizeof(double) * analysis.FactorLength))
            _factor = new SparseFactor(analysis) { Tolerance = 0 };
    }

    public int Size { get; }

    public int FirstConstraint { get; }

    public bool IsAffordable => _factor is not null;

    /// <summary>The diagonal of W.</summary>
    public double[] OwnDiagonal { get; }

    /// <summary>The whole diagonal with which <see cref="Multiply"/> works.</summary>
    public double[] Diagonal { get; }

    public bool Suits(LagrangianCurvature curvature, SparseRows jacobian) =>
        _parts.First == curvature.First && _parts.Second == curvature.Second && _parts.Jacobian == jacobian;

    /// <summary>Takes the parts' current values.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Load()
    {
        Array.Clear(OwnDiagonal);
        int next = LoadTriangle(_parts.First, 0);
        next = LoadTriangle(_parts.Second, next);
        _parts.Jacobian.Values.CopyTo(_values.AsSpan(next));
    }

    /// <summary>Factors the matrix with a diagonal that is near <see cref="Diagonal"/>.</summary>
    public PivotCounts Factor(ReadOnlySpan<double> diagonal, Interruption interruption) =>
        _factor!.Factor(_values, diagonal, PivotRule.Indefinite, interruption);

    public void Solve(Span<double> vector) => _factor!.Solve(vector);

    [MethodImpl(Compile.OutOfLine)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        Vectors.Multiply<double>(vector, Diagonal, 1, product);
        int[] rows = _rows, columns = _columns;
        double[] values = _values;
        for (int k = 0; k < values.Length;)
        {
            int row = rows[k];
            double own = vector[row], sum = 0;
            for (; k < values.Length && rows[k] == row; k++)
            {
                sum += values[k] * vector[columns[k]];
                product[columns[k]] += values[k] * own;
            }

            product[row] += sum;
        }
    }

    private static int OffDiagonal(SparseRows? triangle) => triangle is null ? 0 : triangle.ColumnIndices.Length - triangle.Rows;

    [MethodImpl(Compile.OutOfLine)]
    private int ListEntries(SparseRows? part, int firstRow, int next)
    {
        for (int row = 0; row < part?.Rows; row++)
        {
            foreach (int column in part.ColumnIndices[part.RowStarts[row]..part.RowStarts[row + 1]])
            {
                if (column == firstRow + row)
                    continue;

                _rows[next] = firstRow + row;
                _columns[next++] = column;
            }
        }

        return next;
    }

    /// <summary>A curvature that is not finite, as that of |x|^1.5 at 0, is taken as 0. The line search makes up for it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private int LoadTriangle(SparseRows? triangle, int next)
    {
        if (triangle is null)
            return next;

        ReadOnlySpan<int> starts = triangle.RowStarts;
        ReadOnlySpan<double> values = triangle.Values;
        for (int row = 0; row < starts.Length - 1; row++)
        {
            int diagonal = starts[row + 1] - 1;
            for (int k = starts[row]; k < diagonal; k++)
                _values[next++] = double.IsFinite(values[k]) ? values[k] : 0;

            OwnDiagonal[row] += double.IsFinite(values[diagonal]) ? values[diagonal] : 0;
        }

        return next;
    }
}
