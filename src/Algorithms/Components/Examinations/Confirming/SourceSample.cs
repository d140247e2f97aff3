using System.Buffers;

namespace Composable;

/// <summary>Some rows as the user's own method gives them at a point, and how far rounding may move each.</summary>
/// <remarks>Each span has a slot for each row, and a last one for the penalty.</remarks>
internal readonly ref struct SourceSample
{
    /// <summary>
    /// Generated code adds in another order and has functions of its own. Its error is then about that of moving the point by some
    /// roundings, for which this share leaves a wide margin.
    /// </summary>
    private const double BackwardError = 1e-12;

    /// <summary>The steps at which noise is measured: a share of each variable, and for those near 0 a share of 1.</summary>
    private const double RelativeStep = 1e-6, AbsoluteStep = 1e-8;

    /// <summary>One measurement of noise can be small by chance.</summary>
    private const double NoiseMargin = 16;

    /// <summary>A method may differ from itself by what a move of this share changes, as one does that starts from its last root.</summary>
    private const double NegligibleMove = 1e-8;

    private readonly ISourceTerms _source;
    private readonly ReadOnlySpan<double> _point;
    private readonly Span<double> _terms;
    private readonly Span<double> _errors;

    /// <summary>Calls the method for each row. The room has two numbers for each slot.</summary>
    public SourceSample(ISourceTerms source, ReadOnlySpan<double> point, ReadOnlySpan<int> rows, Span<double> room)
    {
        _source = source;
        _point = point;
        Rows = rows;
        _terms = room[..(rows.Length + 1)];
        _errors = room.Slice(_terms.Length, _terms.Length);
        _errors.Clear();
        for (int slot = 0; slot < _terms.Length; slot++)
            _terms[slot] = Call(point, slot);
    }

    public ReadOnlySpan<int> Rows { get; }

    /// <summary>Each row's term, and then the penalty.</summary>
    public ReadOnlySpan<double> Terms => _terms;

    /// <summary>A first difference, after the coefficient of the point itself.</summary>
    private static ReadOnlySpan<double> FirstDifference => [-1, 1];

    /// <summary>A fourth difference, which leaves only the noise of a smooth function (Moré and Wild 2011).</summary>
    private static ReadOnlySpan<double> FourthDifference => [1, -4, 6, -4, 1];

    /// <summary>The mean of a range of terms, plus the penalty.</summary>
    public double Value(int from, int to) => Mean(_terms, from, to, isAbsolute: false);

    /// <summary>The same without cancellation.</summary>
    public double Magnitude(int from, int to) => Mean(_terms, from, to, isAbsolute: true);

    /// <summary>The rounding error of that value, as far as it has been measured.</summary>
    public double Error(int from, int to) => Mean(_errors, from, to, isAbsolute: true);

    /// <summary>Adds what the last digits of the point are worth to the errors.</summary>
    /// <param name="moves">For each variable, a factor up to 1 in size whose sign leads away from its bounds.</param>
    public void MeasureSensitivity(ReadOnlySpan<double> moves) => AddErrors(moves, BackwardError, 0, FirstDifference, 1);

    /// <summary>Adds the noise of the method itself, which cancellation makes large beside a term.</summary>
    /// <inheritdoc cref="MeasureSensitivity"/>
    public void MeasureNoise(ReadOnlySpan<double> moves)
    {
        AddErrors(moves, RelativeStep, 0, FourthDifference, NoiseMargin);
        AddErrors(moves, AbsoluteStep, 1, FourthDifference, NoiseMargin);
    }

    /// <summary>Calls the method again, and objects if it changes by more than a share of the terms' size.</summary>
    public Objection Repeat(ReadOnlySpan<double> moves, double share)
    {
        double change = 0, largest = 0;
        var worst = default(Objection);
        for (int slot = 0; slot < _terms.Length; slot++)
        {
            double again = Call(_point, slot);
            double own = again.Equals(_terms[slot]) ? 0 : double.MinNumber(Math.Abs(again - _terms[slot]), double.PositiveInfinity);
            change += slot < Rows.Length ? own / Rows.Length : own;
            if (own > largest)
                (largest, worst) = (own, new Objection(Reason.Unrepeatable, PlaceOf(slot), _terms[slot], again));
        }

        if (!(change > share * Magnitude(0, Rows.Length)))
            return default;

        // A random method changes as much over the longer move, so that only a sixteenth of it is forgiven.
        AddErrors(moves, NoiseMargin * NegligibleMove, 0, FirstDifference, 1 / NoiseMargin);
        bool isNegligible = change <= Error(0, Rows.Length);
        _errors.Fill(isNegligible ? change : 0);
        return isNegligible ? default : worst;
    }

    /// <summary>The index by which an objection names a slot.</summary>
    public int PlaceOf(int slot) => slot == Rows.Length ? Objection.Penalty : _source is IRowCost || Rows.Length > 1 ? Rows[slot] : Objection.Whole;

    private static double Mean(ReadOnlySpan<double> slots, int from, int to, bool isAbsolute)
    {
        double sum = 0;
        foreach (double one in slots[from..to])
            sum += isAbsolute ? Math.Abs(one) : one;

        return (sum / Math.Max(1, to - from)) + (isAbsolute ? Math.Abs(slots[^1]) : slots[^1]);
    }

    private double Call(ReadOnlySpan<double> point, int slot) =>
        slot < Rows.Length ? _source.SourceTerm(point, Rows[slot]) : _source.SourcePenalty(point);

    /// <summary>Adds a multiple of each slot's difference, over steps that are a share of each variable or of a least size.</summary>
    private void AddErrors(ReadOnlySpan<double> moves, double share, double leastSize, ReadOnlySpan<double> coefficients, double factor)
    {
        double[] room = ArrayPool<double>.Shared.Rent(_point.Length + _terms.Length);
        Span<double> moved = room.AsSpan(0, _point.Length), differences = room.AsSpan(_point.Length, _terms.Length);
        Vectors.Scale<double>(_terms, coefficients[0], differences);
        for (int step = 1; step < coefficients.Length; step++)
        {
            for (int j = 0; j < moved.Length; j++)
                moved[j] = _point[j] + (step * share * moves[j] * Math.Max(Math.Abs(_point[j]), leastSize));
            for (int slot = 0; slot < differences.Length; slot++)
                differences[slot] += coefficients[step] * Call(moved, slot);
        }

        for (int slot = 0; slot < differences.Length; slot++)
            _errors[slot] += double.IsFinite(differences[slot]) ? factor * Math.Abs(differences[slot]) : 0;

        ArrayPool<double>.Shared.Return(room);
    }
}
