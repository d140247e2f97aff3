using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The diagonal of a <see cref="SparseSystem"/>'s inverse, by selected inversion, and products with that inverse. With variables dropped
/// the factor gives a generalised inverse, which is right for all that the data determine. The shifts that a factor needs are taken out
/// again by extrapolating from them and from twice them.
/// </summary>
internal sealed class SparseInverse
{
    /// <summary>A point that is only near the minimum can move a pivot by up to this share of its diagonal entry, either way.</summary>
    private const double PivotError = 1e-3;

    /// <summary>The stiffness that stands in for a long row until that is eliminated. Its inverse times rounding is the error left.</summary>
    private const double Stiffness = 1e-10;

    /// <summary>Doubling the softness may raise a variance by this share. Extrapolation leaves about twice its square.</summary>
    private const double MostRise = 3e-3;

    /// <summary>With the least softness, a rise of this share leaves the errors with under two digits.</summary>
    private const double RoughRise = 0.1;

    /// <summary>A variance is negligible below this, where 1 is that of a variable with all others held.</summary>
    private const double LeastVariance = 1e-6;

    /// <summary>A variance of which extrapolation leaves less than this share is all softness: the constraints pin its variable.</summary>
    private const double PinnedShare = 1e-3;

    /// <summary>Each refinement of a solve gains at least the digits of <see cref="MostRise"/>.</summary>
    private const int Refinements = 4;

    /// <summary>An idle move is more than rounding above this squared length, and |J·move|² is above this share of that.</summary>
    private const double LeastIdleSquares = 1e-6, LeastEffect = 1e-22;

    /// <summary>Soft constraints lose few digits to rounding, but a long chain of them needs hard ones.</summary>
    private static readonly double[] Softnesses = [1e-5, 1e-7, 1e-9, 1e-11];

    private readonly SparseSystem _system;
    private readonly bool _isGram;
    private double _stiffness, _softness = Softnesses[0];
    private PivotRule _rule;
    private bool _isFactored;

    /// <param name="parts">The matrix.</param>
    /// <param name="like">The inverse of a nearby matrix with the same pattern, whose shifts this one takes.</param>
    public SparseInverse(SparseParts parts, SparseInverse? like = null)
    {
        _system = new SparseSystem(parts);
        _isGram = parts.Hessians.Length == 0 && _system.Size == _system.Variables;
        (_rule, _stiffness, _softness) = like is null
            ? (_isGram ? PivotRule.Semidefinite : PivotRule.Indefinite, 0, Softnesses[0])
            : (like._rule, like._stiffness, like._softness);
        var pivots = like is null ? ChooseRule() : Factor();
        IsFinite = pivots.Status == FactorStatus.Complete;
        if (!IsFinite || CurvesDown)
            return;

        double rise = Invert(pivots);
        foreach (double softness in like is null ? Softnesses.AsSpan(1) : [])
        {
            if (rise <= MostRise)
                break;

            _softness = softness;
            rise = Invert(Factor());
        }

        IsRough = rise > RoughRise;
    }

    public bool IsFinite { get; private set; }

    /// <summary>Whether the matrix shows that the point is no minimum.</summary>
    public bool CurvesDown { get; private set; }

    /// <summary>Whether the shifts could not be made small enough.</summary>
    public bool IsRough { get; }

    /// <summary>The variables, with the held ones, less the independent constraints and the moves that change nothing.</summary>
    public int Rank { get; private set; }

    /// <summary>The variances, in scaled variables.</summary>
    public double[] Diagonal { get; private set; } = [];

    /// <summary>The inverse times slopes by the scaled variables.</summary>
    public double[] Solve(double[] slopes)
    {
        double[] wanted = new double[_system.Size];
        slopes.CopyTo(wanted, 0);
        return Refined(new double[wanted.Length], wanted);
    }

    /// <summary>What is left of a move after all that has an effect is taken out.</summary>
    public double[] IdlePart(double[] move)
    {
        double[] whole = new double[_system.Size];
        move.CopyTo(whole, 0);
        return Refined(whole, new double[whole.Length]);
    }

    /// <summary>
    /// Whether an idle move has an effect after all, which rounding has hidden from the factor, as beside a very stiff row. The factor
    /// then holds that move fixed, and understates the variance of all that it touches however little.
    /// </summary>
    public bool IsLostInRounding(double[] idle)
    {
        double squares = Vectors.Dot<double>(idle, idle);
        if (!_isGram || squares < LeastIdleSquares)
            return false;

        double[] product = new double[idle.Length];
        _system.Multiply(idle, product);
        return Vectors.Dot<double>(idle, product) > LeastEffect * squares;
    }

    private double[] Refined(double[] solution, double[] wanted)
    {
        if (!_isFactored)
            Factor();

        double[] missing = new double[solution.Length];
        for (int solves = 0; solves < Refinements; solves++)
        {
            _system.Multiply(solution, missing);
            Vectors.Subtract<double>(wanted, missing, missing);
            _system.Factors.Solve(missing);
            Vectors.AddScaled<double>(solution, 1, missing);
        }

        return solution[.._system.Variables];
    }

    private PivotCounts ChooseRule()
    {
        var pivots = Factor();
        if (pivots.Dropped > 0 && _system.HasLongRows)
        {
            _stiffness = Stiffness;
            pivots = Factor();
        }

        // Each constraint and border has a negative pivot, and at a minimum nothing else has.
        int others = _system.Size - _system.Variables;
        if (pivots.Negative <= others)
            return pivots;

        CurvesDown = others > 0 || Enumerable.Range(0, _system.Size).Any(j => _system.Factors.Pivot(j) < -PivotError);
        _rule = PivotRule.Semidefinite;
        return CurvesDown ? pivots : Factor();
    }

    private PivotCounts Factor(double times = 1)
    {
        var pivots = _system.Factor(times * _stiffness, times * _softness, _rule);
        _isFactored = pivots.Status == FactorStatus.Complete;
        return pivots;
    }

    /// <summary>Uses the factor up, and returns the largest share by which twice the shifts raise a variance.</summary>
    private double Invert(PivotCounts pivots)
    {
        int size = _system.Variables, count = _system.Constraints;
        double[] near = TakeDiagonal(), far = near;
        if (count > 0 || _stiffness > 0)
        {
            Factor(times: 2);
            far = TakeDiagonal();
        }

        // A move that changes nothing adds 1/shift to the trace, and so does a constraint that follows from others.
        int Singular(double shift, Range part) =>
            (int)Math.Round(2 * shift * (TensorPrimitives.Sum<double>(near.AsSpan(part)) - TensorPrimitives.Sum<double>(far.AsSpan(part))));
        Rank = size - pivots.Dropped - Singular(_stiffness, ..size) - count + Singular(-_softness, size..(size + count));
        Diagonal = new double[size];
        double most = 0;
        for (int j = 0; j < size; j++)
        {
            double rise = far[j] - near[j];
            bool isPinned = near[j] - rise <= PinnedShare * near[j];
            Diagonal[j] = isPinned ? 0 : near[j] - rise;
            most = isPinned ? most : Math.Max(most, rise / (near[j] + LeastVariance));
        }

        return most;
    }

    private double[] TakeDiagonal()
    {
        double[] diagonal = new double[_system.Size];
        IsFinite &= _isFactored;
        if (_isFactored)
            _system.Factors.TryFindInverseDiagonal(diagonal);

        _isFactored = false;
        return diagonal;
    }
}
