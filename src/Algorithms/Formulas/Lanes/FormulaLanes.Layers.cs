using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Whole products of a matrix of variables with a vector in each lane. They stand for nests of loops that still check their own
// indices, in the order of the user's C#. So where an index is out of range, these do nothing and leave it to the loop to throw.
public static unsafe partial class FormulaLanes
{
    /// <summary>The rows of the matrix that share each load of the vector. So many sums keep two multiply-add units busy.</summary>
    private const int RowsInProduct = 8;

    /// <summary>The same for an outer product, which is bound by its stores.</summary>
    private const int RowsInOuterProduct = 4;

    /// <summary>The elements that a loop steps through, or none if they are not all there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> RunIfAny(Span<Vector<double>> span, int start, int count) =>
        (ulong)(uint)start + (uint)count <= (uint)span.Length ? span.Slice(start, count) : default;

    /// <summary>yᵢ += Σ matrix[start + i·rowStep + j·columnStep]·xⱼ.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void AddProduct(
        ReadOnlySpan<double> matrix, int start, int rowStep, int columnStep, ReadOnlySpan<Vector<double>> x, Span<Vector<double>> y)
    {
        if (!Covers(matrix.Length, start, (y.Length, rowStep), (x.Length, columnStep)))
            return;

        fixed (double* first = &matrix[start])
        fixed (Vector<double>* sums = y, items = x)
        {
            int i = 0;
            for (; i + RowsInProduct <= y.Length; i += RowsInProduct)
                AddRows(sums + i, first + ((nint)i * rowStep), rowStep, columnStep, items, items + x.Length);

            for (; i < y.Length; i++)
            {
                var sum = sums[i];
                double* entry = first + ((nint)i * rowStep);
                for (int j = 0; j < x.Length; j++, entry += columnStep)
                    sum = Fused(*entry, items[j], sum);

                sums[i] = sum;
            }
        }
    }

    /// <summary>The same for two vectors: y gains the matrix times x, and w the matrix times v.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void AddProduct(
        ReadOnlySpan<double> matrix, int start, int rowStep, int columnStep,
        ReadOnlySpan<Vector<double>> x, Span<Vector<double>> y, ReadOnlySpan<Vector<double>> v, Span<Vector<double>> w)
    {
        if (v.Length != x.Length || w.Length != y.Length || !Covers(matrix.Length, start, (y.Length, rowStep), (x.Length, columnStep)))
            return;

        int i = 0;
        fixed (double* first = &matrix[start])
        fixed (Vector<double>* sums = y, items = x, otherSums = w, others = v)
        {
            for (; i + (RowsInProduct / 2) <= y.Length; i += RowsInProduct / 2)
                AddRows(sums + i, otherSums + i, first + ((nint)i * rowStep), rowStep, columnStep, items, others, x.Length);
        }

        if (i == y.Length)
            return;

        AddProduct(matrix, start + (i * rowStep), rowStep, columnStep, x, y[i..]);
        AddProduct(matrix, start + (i * rowStep), rowStep, columnStep, v, w[i..]);
    }

    /// <summary>matrix[start + i·rowStep + j] += uᵢ·vⱼ. The rows may overlap.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void AddOuterProduct(
        Span<Vector<double>> matrix, int start, int rowStep, ReadOnlySpan<Vector<double>> u, ReadOnlySpan<Vector<double>> v)
    {
        if (!Covers(matrix.Length, start, (u.Length, rowStep), (v.Length, 1)))
            return;

        fixed (Vector<double>* first = &matrix[start], items = v)
        {
            int i = 0;
            for (; i + RowsInOuterProduct <= u.Length; i += RowsInOuterProduct)
            {
                Vector<double> u0 = u[i], u1 = u[i + 1], u2 = u[i + 2], u3 = u[i + 3];
                Vector<double>* row0 = first + ((nint)i * rowStep), row1 = row0 + rowStep, row2 = row1 + rowStep, row3 = row2 + rowStep;
                for (nint j = 0; j < v.Length; j++)
                {
                    var item = items[j];
                    row0[j] = Vector.MultiplyAddEstimate(u0, item, row0[j]);
                    row1[j] = Vector.MultiplyAddEstimate(u1, item, row1[j]);
                    row2[j] = Vector.MultiplyAddEstimate(u2, item, row2[j]);
                    row3[j] = Vector.MultiplyAddEstimate(u3, item, row3[j]);
                }
            }

            for (; i < u.Length; i++)
                AddScaled(matrix.Slice(start + (i * rowStep), v.Length), u[i], v);
        }
    }

    /// <summary>matrix[start + i·rowStep + j] += uᵢ·vⱼ + pᵢ·qⱼ, summed over the lanes. The rows may overlap.</summary>
    /// <remarks>Its vectors run along the rows, so it takes an eighth of the stores that sums for each lane would, and less of the cache.</remarks>
    [MethodImpl(Compile.OutOfLine)]
    public static void AddOuterProduct(
        Span<double> matrix, int start, int rowStep,
        ReadOnlySpan<Vector<double>> u, ReadOnlySpan<Vector<double>> v, ReadOnlySpan<Vector<double>> p, ReadOnlySpan<Vector<double>> q)
    {
        if (p.Length != u.Length || q.Length != v.Length || !Covers(matrix.Length, start, (u.Length, rowStep), (v.Length, 1)))
            return;

        fixed (double* first = &matrix[start])
        fixed (Vector<double>* factors = u, items = v, otherFactors = p, others = q)
        {
            int j = 0;
            for (; Transposition.TurnsVectors && j + Vector<double>.Count <= v.Length; j += Vector<double>.Count)
                AddColumns(first + j, rowStep, (double*)factors, items + j, (double*)otherFactors, others + j, u.Length);

            for (; j < v.Length; j++)
            {
                for (nint i = 0; i < u.Length; i++)
                    first[(i * rowStep) + j] += Vector.Sum(Vector.MultiplyAddEstimate(factors[i], items[j], otherFactors[i] * others[j]));
            }
        }
    }

    /// <summary>Four columns of those outer products.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void AddColumns(double* row, nint rowStep, double* u, Vector<double>* v, double* p, Vector<double>* q, int rows)
    {
        var (v0, v1, v2, v3) = Transposition.Turned(v);
        var (q0, q1, q2, q3) = Transposition.Turned(q);
        for (double* end = u + ((nint)rows * Vector<double>.Count); u < end; u += Vector<double>.Count, p += Vector<double>.Count, row += rowStep)
        {
            var first = Fused(u[3], v3, Fused(u[2], v2, Fused(u[1], v1, Fused(u[0], v0, Vector.Load(row)))));
            var second = Fused(p[3], q3, Fused(p[2], q2, Fused(p[1], q1, p[0] * q0)));
            (first + second).Store(row);
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private static void AddRows(Vector<double>* y, double* top, nint rowStep, nint columnStep, Vector<double>* item, Vector<double>* end)
    {
        Vector<double> s0 = y[0], s1 = y[1], s2 = y[2], s3 = y[3], s4 = y[4], s5 = y[5], s6 = y[6], s7 = y[7];
        nint twoRows = 2 * rowStep, threeRows = 3 * rowStep;
        for (double* bottom = top + (4 * rowStep); item < end; item++, top += columnStep, bottom += columnStep)
        {
            var by = *item;
            s0 = Fused(*top, by, s0);
            s1 = Fused(top[rowStep], by, s1);
            s2 = Fused(top[twoRows], by, s2);
            s3 = Fused(top[threeRows], by, s3);
            s4 = Fused(*bottom, by, s4);
            s5 = Fused(bottom[rowStep], by, s5);
            s6 = Fused(bottom[twoRows], by, s6);
            s7 = Fused(bottom[threeRows], by, s7);
        }

        (y[0], y[1], y[2], y[3]) = (s0, s1, s2, s3);
        (y[4], y[5], y[6], y[7]) = (s4, s5, s6, s7);
    }

    /// <summary>The sums start from 0, since y and w may be the same.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static void AddRows(
        Vector<double>* y, Vector<double>* w, double* top, nint rowStep, nint columnStep, Vector<double>* x, Vector<double>* v, int count)
    {
        Vector<double> y0 = default, y1 = default, y2 = default, y3 = default, w0 = default, w1 = default, w2 = default, w3 = default;
        nint twoRows = 2 * rowStep, threeRows = 3 * rowStep;
        for (var end = x + count; x < end; x++, v++, top += columnStep)
        {
            Vector<double> item = *x, other = *v, a = new(*top), b = new(top[rowStep]), c = new(top[twoRows]), d = new(top[threeRows]);
            (y0, w0) = (Vector.MultiplyAddEstimate(a, item, y0), Vector.MultiplyAddEstimate(a, other, w0));
            (y1, w1) = (Vector.MultiplyAddEstimate(b, item, y1), Vector.MultiplyAddEstimate(b, other, w1));
            (y2, w2) = (Vector.MultiplyAddEstimate(c, item, y2), Vector.MultiplyAddEstimate(c, other, w2));
            (y3, w3) = (Vector.MultiplyAddEstimate(d, item, y3), Vector.MultiplyAddEstimate(d, other, w3));
        }

        (y[0], y[1], y[2], y[3]) = (y[0] + y0, y[1] + y1, y[2] + y2, y[3] + y3);
        (w[0], w[1], w[2], w[3]) = (w[0] + w0, w[1] + w1, w[2] + w2, w[3] + w3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Fused(double entry, Vector<double> item, Vector<double> sum) =>
        Vector.MultiplyAddEstimate(new Vector<double>(entry), item, sum);

    /// <summary>Whether a matrix has any entries, and all four of its corners are within a length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Covers(int length, int start, (int Count, int Step) rows, (int Count, int Step) columns)
    {
        long down = (rows.Count - 1L) * rows.Step, across = (columns.Count - 1L) * columns.Step;
        return rows.Count > 0 && columns.Count > 0
            && start + Math.Min(down, 0) + Math.Min(across, 0) >= 0 && start + Math.Max(down, 0) + Math.Max(across, 0) < length;
    }
}
