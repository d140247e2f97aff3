namespace Composable;

/// <summary>
/// Minimises a quadratic whose matrix is a diagonal plus an <see cref="IFactor{T}"/>, with an L1 penalty and within bounds.
/// Coordinate descent in a random order finds which variables are free, and sets aside those that are firmly held
/// (Hsieh, Chang, Lin, Keerthi and Sundararajan 2008). Where it is slow, a Newton step moves all the free ones together.
/// </summary>
/// <remarks>
/// <see cref="ModelStep{T}"/> solves the same problem for a matrix whose lines cannot be read, by projections. Those find the zeros far
/// more slowly: L1 logistic regression on a9a takes 1,160 passes that way, and 36 this way.
/// </remarks>
internal struct CoordinateModel<T, TFactor>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : struct, IFactor<T>
{
    /// <summary>Coordinate descent is slow once a sweep gains more than this share of what the one before did.</summary>
    private const double SlowShare = 0.45;

    /// <summary>Even a short Newton step costs about this many sweeps.</summary>
    private const double SweepsPerFace = 6;

    /// <summary>The variables that were set aside come back after this many times the work of a sweep over all.</summary>
    private const double WorkBetweenFullSweeps = 5;

    /// <summary>
    /// A Newton step pays if it gains this share of what the sweep did for the same work. The share is small, since the
    /// step runs on all cores and the sweeps' gains would soon have dwindled.
    /// </summary>
    private const double LeastFaceYield = 0.05;

    private readonly Buffer<Coordinate> _variables;
    private readonly Buffer<T> _image;
    private readonly CoordinateSweep<T, TFactor> _sweep;
    private readonly Buffer<int> _order;
    private FaceSolver<T, TFactor> _face;
    private int _count;
    private int _active;
    private double _lastGain;
    private double _largestGain;
    private double _nextFullSweep;

    public CoordinateModel(ref SolverState<T> state, TFactor factor, int capacity, bool mayBeSingular, bool isDirect = false)
    {
        Factor = factor;
        _variables = state.Reserve<Coordinate>(capacity);
        _image = state.Reserve<T>(factor.Length);
        _sweep = new CoordinateSweep<T, TFactor>(factor, state.Reserve<double>(capacity));
        _order = state.Reserve<int>(capacity);
        _face = new FaceSolver<T, TFactor>(factor, capacity, mayBeSingular) { IsDirect = isDirect };
    }

    public TFactor Factor { get; }

    /// <summary>Whether neighbouring lines are known to be unlike, so that they can be visited as they lie in memory.</summary>
    public bool AreNeighboursUnlike { readonly get; set; }

    /// <summary>The variables, in any order.</summary>
    public readonly Span<Coordinate> Variables => _variables.Span[.._count];

    /// <summary>The image of the variables' changes, on top of whatever the caller has put there.</summary>
    public readonly Span<T> Image => _image;

    /// <summary>The multiply-adds since <see cref="Begin"/>.</summary>
    public double Work { readonly get; private set; }

    /// <summary>Whether the last sweep visited every variable.</summary>
    public bool WasSweepFull { readonly get; private set; }

    /// <summary>Σ slope²/(2·diagonal) as the last sweep met the slopes. For a dual problem that is about the duality gap.</summary>
    public double Unrest { readonly get; private set; }

    /// <summary>Whether Newton steps are exact, so that a few more rounds end at the very minimum.</summary>
    public readonly bool IsDirect => _face.IsDirect;

    /// <summary>Begins on another quadratic. The caller then writes the <see cref="Variables"/>.</summary>
    public void Begin(int count)
    {
        _count = count;
        _image.Span.Clear();
        _face.Forget();
        Work = 0;
        _lastGain = double.PositiveInfinity;
        RestoreAll();
    }

    /// <summary>Has the next sweep visit every variable.</summary>
    public void RestoreAll() => _active = _count;

    /// <summary>Writes the step from the anchor to the variables, if they are the run's own.</summary>
    public readonly void WriteDirection(ref SolverState<T> state)
    {
        state.Direction.Clear();
        foreach (ref readonly var variable in Variables)
            state.Direction[variable.Line] = variable.Value.To<T>() - state.Anchor[variable.Line];
    }

    /// <summary>Sweeps once, takes a Newton step if that is slow, and returns how far the quadratic has fallen.</summary>
    /// <param name="state">The run.</param>
    /// <param name="tolerableUnrest">No Newton step is taken if a few more sweeps will bring <see cref="Unrest"/> below this.</param>
    public double Improve(ref SolverState<T> state, double tolerableUnrest = 0)
    {
        if (Work >= _nextFullSweep)
            RestoreAll();

        WasSweepFull = _active == _count;
        var sweep = Sweep(ref state.Random);
        double gain = sweep.Gain, sweepWork = sweep.Work;
        if (WasSweepFull)
            _nextFullSweep = Work + (WorkBetweenFullSweeps * sweepWork);

        bool isSlow = gain > SlowShare * _lastGain;
        double pace = gain < _lastGain ? gain / _lastGain : 1;
        bool isNearlyDone = Unrest * Math.Pow(pace, SweepsPerFace) < tolerableUnrest;
        _lastGain = gain;
        if (!isSlow || isNearlyDone)
            return gain;

        var (faceGain, faceWork) = _face.Step(ref state, _variables.Span[.._active], _image, Work);
        Work += faceWork;

        // A step that has paid is taken again after the next sweep. Any other waits until sweeps are slow again.
        bool hasPaid = faceGain * sweepWork > gain * faceWork * LeastFaceYield;
        _lastGain = hasPaid ? 0 : gain;
        return gain + faceGain;
    }

    /// <summary>Visits each active variable, and sets aside those that are firmly held.</summary>
    private SweepTotals Sweep(ref RandomSource random)
    {
        // A variable is firmly held if even turning its slack into a slope would gain more than any did in the last sweep.
        double firm = Work > 0 ? _largestGain : double.PositiveInfinity;
        var order = _order.Span[.._active];
        SweepOrder.Draw(order, shufflesGroups: !AreNeighboursUnlike, ref random);
        var totals = _sweep.Run(_variables.Span[.._active], order, _image, firm, ref random, out _active);
        (_largestGain, Unrest) = (totals.LargestGain, totals.Unrest);
        Work += totals.Work;
        return totals;
    }
}
