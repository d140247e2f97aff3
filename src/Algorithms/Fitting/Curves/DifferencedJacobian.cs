namespace Composable;

/// <summary>
/// Some residuals and their Jacobian at the last point that was asked for, by differences of second order within the bounds. The steps are
/// those that suit one random sum of the residuals.
/// </summary>
internal sealed class DifferencedJacobian
{
    /// <summary>Steps that differ by more than this factor are of different rungs of their ladder.</summary>
    private const double MostDrift = 16;

    /// <summary>No Jacobian counts as worse than this, which would leave no parameter determined.</summary>
    private const double MostError = 1e-5;

    /// <summary>A survey costs about five Jacobians, so the next is due when their count has grown by this factor.</summary>
    private const int SurveyGrowth = 4;

    private readonly ResidualFunction _function;
    private readonly DifferencedFunction<double> _sum;
    private readonly double[] _lower, _upper, _point, _first, _second;
    private double _leastNorm = double.PositiveInfinity;
    private long _jacobians, _nextSurvey;
    private bool _isCurrent;

    public DifferencedJacobian(ResidualFunction function, int count, int size, Bounds? bounds)
    {
        _function = function;
        (_lower, _upper, _point) = (new double[size], new double[size], new double[size]);
        (bounds ?? Bounds.None).CopyTo<double>(_lower, _upper);
        (Residuals, _first, _second) = (new double[count], new double[count], new double[count]);
        Columns = PinnedArray.Allocate<double>((long)count * size);

        var random = new RandomSource(seed: 0);
        double[] shares = new double[count];
        foreach (ref double share in shares.AsSpan())
            share = Probe<double>.RandomFactor(ref random, canFall: true, canRise: true);

        _sum = new(point => Vectors.Dot<double>(shares, Call(point, _first)), size, bounds) { WantsAllDigits = true };
    }

    public double[] Residuals { get; }

    /// <summary>The Jacobian, a column after another.</summary>
    public double[] Columns { get; }

    public int Size => _point.Length;

    public Span<double> Column(int variable) => Columns.AsSpan(variable * Residuals.Length, Residuals.Length);

    public void MoveTo(ReadOnlySpan<double> point)
    {
        FormulaMath.CheckLengths(Size, point.Length, point.Length);
        if (_isCurrent && point.SequenceEqual(_point))
            return;

        _isCurrent = false;
        point.CopyTo(_point);
        bool isFinite = Likelihood.IsFinite(Call(point, Residuals));
        if (isFinite)
            SurveyIfDue();

        for (int j = 0; j < Size; j++)
        {
            if (isFinite)
                Difference(j, Step(j), Column(j));
            else
                Column(j).Fill(double.NaN);
        }

        _isCurrent = true;
    }

    /// <summary>Chooses the steps anew for a point. Returns whether they have changed much.</summary>
    public bool Resurvey(double[] point)
    {
        MoveTo(point);
        double[] before = [.. Enumerable.Range(0, Size).Select(Step)];
        _sum.Survey(point, tolerance: 0);
        _isCurrent = false;
        return before.Where((step, j) => Math.Max(step / Step(j), Step(j) / step) > MostDrift).Any();
    }

    /// <summary>The largest relative error of a column, as another step shows it.</summary>
    public double Error(double[] point)
    {
        MoveTo(point);
        double[] other = new double[Residuals.Length];
        double most = 0;
        for (int j = 0; j < Size; j++)
        {
            Difference(j, Math.Sqrt(2) * Step(j), other);
            Vectors.AddScaled<double>(other, -1, Column(j));
            most = double.MaxNumber(most, Vectors.Norm<double>(other) / Vectors.Norm<double>(Column(j)));
        }

        return Math.Clamp(most, Precision<double>.Epsilon, MostError);
    }

    /// <summary>Two values of a variable around the point's, some steps apart and within its bounds.</summary>
    public (double Low, double High) Around(int variable, double steps) =>
        (Math.Max(_point[variable] - (steps * Step(variable)), _lower[variable]),
            Math.Min(_point[variable] + (steps * Step(variable)), _upper[variable]));

    /// <summary>Steps that suit a far start can be far too long later. A point with the least residuals so far is no stray trial.</summary>
    private void SurveyIfDue()
    {
        double norm = Vectors.Norm<double>(Residuals);
        _jacobians++;
        if (_jacobians >= _nextSurvey && norm <= _leastNorm)
        {
            _sum.Survey(_point, tolerance: 0);
            _nextSurvey = SurveyGrowth * (_jacobians + 1);
        }

        _leastNorm = Math.Min(_leastNorm, norm);
    }

    private double Step(int variable) => _sum.Step(variable, _point[variable]);

    private double[] Call(ReadOnlySpan<double> point, double[] residuals)
    {
        Array.Clear(residuals);
        _function(point, residuals);
        return residuals;
    }

    /// <summary>A central difference, or one from a single side if a bound or the function's domain is in the way.</summary>
    private void Difference(int variable, double step, Span<double> column)
    {
        double above = _upper[variable] - _point[variable], below = _point[variable] - _lower[variable];
        double rise = Math.Min(2 * step, above), fall = -Math.Min(2 * step, below);
        (double, double)[] oneSided = rise >= -fall ? [(rise, rise / 2), (fall, fall / 2)] : [(fall, fall / 2), (rise, rise / 2)];
        column.Fill(above == 0 && below == 0 ? 0 : double.NaN);
        foreach (var (far, near) in Math.Min(above, below) >= step ? [(step, -step), .. oneSided] : oneSided)
        {
            if (far == 0 || Sample(variable, far, _first) is not { } one || Sample(variable, near, _second) is not { } other)
                continue;

            for (int i = 0; i < column.Length; i++)
                column[i] = Parabola.Through(new(one, _first[i] - Residuals[i]), new(other, _second[i] - Residuals[i])).Slope;

            return;
        }
    }

    /// <summary>Gives the move that rounding allowed, or null if the residuals are not finite after it.</summary>
    private double? Sample(int variable, double offset, double[] residuals)
    {
        double centre = _point[variable], moved = Math.Clamp(centre + offset, _lower[variable], _upper[variable]);
        _point[variable] = moved;
        Call(_point, residuals);
        _point[variable] = centre;
        return Likelihood.IsFinite(residuals) ? moved - centre : null;
    }
}
