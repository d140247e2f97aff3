namespace Composable;

/// <summary>
/// Runs of columns that add up to 1 in every row, as the levels of a category do. Raising all weights of one such field and
/// lowering the intercept, or those of another field, changes no prediction, so only the penalty curves that way. A diagonal
/// takes these directions for far stiffer than they are, and L-BFGS then takes 88 passes on a click log in place of 54.
/// </summary>
internal readonly struct OneHotFields<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A sample of rows is tested first, which spares most data without fields a whole pass.</summary>
    private const int SampledRows = 256;

    /// <summary>Whole numbers up to twice this are exact in a double.</summary>
    private const long MostTotal = 1L << 52;

    /// <summary>Dividing by a smaller l2 would make a step out of the gradient's rounding errors.</summary>
    private const double LeastPenalty = 1e-12;

    private readonly Buffer<Range> _fields;

    /// <summary>For each field, how far <see cref="TakeOut"/> found the vector along its flat direction.</summary>
    private readonly Buffer<double> _shifts;

    private readonly double _l2;
    private readonly bool _hasIntercept;

    /// <summary>Finds the fields, if there are any. It overwrites the state's direction.</summary>
    public OneHotFields(ref SolverState<T> state, ILinearRows<T> rows)
    {
        _l2 = rows.L2;
        _hasIntercept = rows.HasIntercept;
        var sums = state.Direction[..^(_hasIntercept ? 1 : 0)];
        int leastFields = _hasIntercept ? 1 : 2;

        // The test of a field needs exact sums, for which a float has too few digits.
        if (typeof(T) != typeof(double) || _l2 < LeastPenalty || rows.Rows <= SampledRows)
            return;

        long total = SumRows(rows, stride: rows.Rows / SampledRows, state.Direction);
        if (FindRuns(sums, total, []) < leastFields)
            return;

        total = SumRows(rows, stride: 1, state.Direction);
        state.CountPasses(1);
        int count = FindRuns(sums, total, []);
        if (count < leastFields)
            return;

        _fields = state.Reserve<Range>(count);
        _shifts = state.Reserve<double>(count);
        FindRuns(sums, total, _fields);
    }

    /// <summary>Removes from a gradient its part along the flat directions, and remembers it for <see cref="PutBack"/>.</summary>
    public void TakeOut(Span<T> vector)
    {
        double level = _hasIntercept ? vector[^1].ToDouble() : CommonSum(vector);
        for (int k = 0; k < _fields.Length; k++)
        {
            var field = vector[_fields[k]];
            _shifts[k] = (Sum(field) - level) / field.Length;
            Shift(field, -_shifts[k]);
        }
    }

    /// <summary>Replaces a step's part along the flat directions by Newton's step for what was taken out.</summary>
    public void PutBack(Span<T> vector)
    {
        double level = _hasIntercept ? 0 : CommonSum(vector);
        for (int k = 0; k < _fields.Length; k++)
        {
            var field = vector[_fields[k]];
            double shift = (_shifts[k] / _l2) - ((Sum(field) - level) / field.Length);
            Shift(field, shift);
            if (_hasIntercept)
                vector[^1] -= shift.To<T>();
        }
    }

    /// <summary>Adds up rows with random whole factors, and returns the sum of the factors.</summary>
    private static long SumRows(ILinearRows<T> rows, int stride, Span<T> sums)
    {
        var random = new RandomSource(seed: 0);
        ulong mostFactor = (ulong)(MostTotal / rows.Rows);
        long total = 0;
        sums.Clear();
        for (long row = 0; row < rows.Rows; row += stride)
        {
            long factor = 1 + (long)Math.BigMul(random.NextBits(), mostFactor, out _);
            rows.AddRow((int)row, T.CreateTruncating(factor), sums);
            total += factor;
        }

        return total;
    }

    /// <summary>
    /// Counts the runs of columns whose sums make up the total, and writes them if there is room. With random factors, such
    /// a run all but surely adds up to 1 in each row. One that does not would cost steps, and never the result.
    /// </summary>
    private static int FindRuns(ReadOnlySpan<T> sums, double total, Span<Range> runs)
    {
        int count = 0, first = 0;
        double inRun = 0;
        for (int column = 0; column < sums.Length; column++)
        {
            double sum = sums[column].ToDouble();
            if (sum < 0 || sum > total || !double.IsInteger(sum))
            {
                (first, inRun) = (column + 1, 0);
                continue;
            }

            for (inRun += sum; inRun > total; first++)
                inRun -= sums[first].ToDouble();

            if (inRun < total)
                continue;
            if (count < runs.Length)
                runs[count] = first..(column + 1);

            count++;
            (first, inRun) = (column + 1, 0);
        }

        return count;
    }

    private static double Sum(Span<T> field) => System.Numerics.Tensors.TensorPrimitives.Sum<T>(field).ToDouble();

    private static void Shift(Span<T> field, double by) => System.Numerics.Tensors.TensorPrimitives.Add(field, by.To<T>(), field);

    /// <summary>Without an intercept the fields' shifts must cancel, and this is the sum that each field then ends with.</summary>
    private double CommonSum(Span<T> vector)
    {
        double means = 0, shares = 0;
        foreach (var range in _fields.Span)
        {
            var field = vector[range];
            means += Sum(field) / field.Length;
            shares += 1.0 / field.Length;
        }

        return means / shares;
    }
}
