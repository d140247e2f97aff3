namespace Composable;

/// <summary>How far a <see cref="DualSearch{T}"/> goes.</summary>
internal enum DualEffort
{
    /// <summary>It moves only the intercepts.</summary>
    Intercepts,

    /// <summary>It tries conjugate gradients for as long as a direct solve would take, and then that.</summary>
    Iterative,

    /// <summary>It solves directly if it can.</summary>
    Direct,
}

/// <summary>
/// Looks for slopes α of the rows whose duality gap is within a target. They are the slopes after a Newton step, as the rows' models
/// predict them. The step may be as rough as it likes: the verdict rests only on a pass that adds up the gap of the slopes found.
/// </summary>
internal sealed class DualSearch<T>(NewtonSolver<T> solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Each round can put more slopes on the ends of their ranges. Separable data takes about ten to find them all.</summary>
    private const int MostRounds = 16;

    /// <summary>The share of the target that a second attempt may spend on rows whose loss is all but 0.</summary>
    private const double NegligibleShare = 0.25;

    /// <summary>Rounds on one and the same system only refine its solution, and soon stop gaining.</summary>
    private const int MostRefinements = 5;

    /// <summary>
    /// After this many refinements the system is damped. The residual along directions of tiny curvature is rounding error by then,
    /// and the long steps that would cancel it add more.
    /// </summary>
    private const int ExactRefinements = 3;

    /// <summary>The most iterations of conjugate gradients where there is no direct solve to fall back on.</summary>
    private const int MostIterations = 2000;

    /// <summary>
    /// A direct solve runs on one thread and in double, so it takes at least this many passes' time
    /// whatever its count of operations.
    /// </summary>
    private const int LeastIterations = 10;

    private readonly SumShape _shape = solver.System.Model.Shape;
    private readonly InterceptStep<T> _intercepts = new(solver.System);

    private enum Outcome
    {
        Solved,
        Unsolved,

        /// <summary>The step alone gains more than the target, so the point is not near enough.</summary>
        TooFar,
    }

    private NewtonSystem<T> System => solver.System;

    private SlopeSurvey<T> Survey => System.Survey;

    /// <summary>
    /// The share of Σ |α·x| within which a sum counts as zero. A variable without a penalty needs a slope of exactly zero, and this
    /// makes that true of data which differs from the given data by rounding. The error of a sum grows like the root of its length.
    /// </summary>
    private double Rounding => Precision<T>.Epsilon
        * (typeof(T) == typeof(float) ? 4 + (Math.Sqrt(_shape.Rows) / 32) : 16 + (Math.Sqrt(_shape.Rows) / 4));

    /// <summary>Surveys the point, and holds every variable that lies on a bound or a zero.</summary>
    /// <param name="query">The question.</param>
    /// <param name="smoothing">Steers the choice of slopes. The gap is still that of the true loss.</param>
    public void SetUp(GapQuery<T> query, double smoothing = 0)
    {
        System.Model.Begin(query.Problem, query.Point, smoothing);
        Survey.Take();
        for (int j = 0; j < _shape.Dimension; j++)
        {
            var (left, right) = query.Constraints.IsActive ? query.Constraints.Slopes(j, query.Point[j]) : default;
            System.Diagonal[j] = query.Problem.L2Of(j);
            System.Held[j] = left != right;
            System.Pulls[j] = left == right ? left.ToDouble() : 0;
        }
    }

    /// <summary>From a system that is set up at the query's point, returns a gap that is within the target, or else infinity.</summary>
    public double Run(GapQuery<T> query, DualEffort effort)
    {
        double gap = Attempt(query, ref effort);
        if (gap <= query.Target || effort != DualEffort.Direct || !(Survey.RowGap <= query.Target))
            return gap;

        // The rows' share of the gap fits, but the variables' does not. Try again with the rows' negligible slopes set to 0.
        double slopes = (double)_shape.Rows * _shape.Outputs;
        System.Model.Settings = System.Model.Settings with
        {
            NegligibleLoss = NegligibleShare * query.Target / slopes,
            NegligibleSlope = Math.Sqrt(Precision<T>.Epsilon) * Survey.TotalSlope / slopes,
        };
        Survey.Take();
        return Attempt(query, ref effort);
    }

    /// <summary>Returns a gap within the target, or infinity. The effort is updated to the kind of solve that was used last.</summary>
    private double Attempt(GapQuery<T> query, ref DualEffort effort)
    {
        var direct = query.Problem.DirectSolve;
        if (effort != DualEffort.Intercepts)
            effort = direct.IsCheap || (effort == DualEffort.Direct && direct.IsPossible) ? DualEffort.Direct : DualEffort.Iterative;
        INewtonInverse<T>? inverse = null;
        double clipped = Survey.Clipped;
        int refinements = 0;
        for (int round = 0; round < MostRounds && refinements <= MostRefinements && Survey.RowGap <= query.Target; round++)
        {
            var (weights, intercepts) = Gaps(query, isForecast: false);
            if (Survey.RowGap + weights + intercepts <= query.Target)
                return Survey.RowGap + weights + intercepts;

            bool hasChanged = clipped != Survey.Clipped;
            clipped = Survey.Clipped;
            refinements = hasChanged ? 0 : refinements + 1;
            bool beginsDamping = refinements == ExactRefinements + 1 && effort == DualEffort.Direct;
            inverse = hasChanged || beginsDamping ? null : inverse;
            if (effort == DualEffort.Direct)
            {
                inverse ??= solver.Factor(isDamped: beginsDamping);
                StepDirectly(inverse);
            }
            else if (Survey.RowGap + weights <= query.Target)
            {
                _intercepts.Take();
            }
            else
            {
                if (effort == DualEffort.Intercepts)
                    break;

                if (inverse is null)
                    solver.Diagonal.Refresh();
                inverse = solver.Diagonal;
                var outcome = Iterate(query);
                if (outcome == Outcome.TooFar || (outcome == Outcome.Unsolved && !direct.IsPossible))
                    break;
                if (outcome == Outcome.Unsolved)
                {
                    effort = DualEffort.Direct;
                    inverse = null;
                }
            }

            if (round == 0 || hasChanged || refinements == ExactRefinements)
                System.Model.SettleCorrection();
            Survey.Take();
        }

        return double.PositiveInfinity;
    }

    /// <summary>
    /// The variables' shares of the gap under the surveyed slopes. A forecast is for the free
    /// weights after a step of the intercepts.
    /// </summary>
    private (double Weights, double Intercepts) Gaps(GapQuery<T> query, bool isForecast)
    {
        PenaltyGap<T> weights = query.NewPenaltyGap(), intercepts = query.NewPenaltyGap();
        ReadOnlySpan<T> slopes = Survey.Slopes, magnitudes = Survey.Magnitudes;
        ReadOnlySpan<T> means = isForecast && _shape.HasIntercept ? solver.Diagonal.Means : [];
        ReadOnlySpan<bool> held = System.Held;
        double l2 = query.Problem.L2, rounding = Rounding;
        for (int start = 0; start < _shape.Dimension; start += _shape.Width)
        {
            int last = start + _shape.Columns;
            double shift = means.IsEmpty || held[last] ? 0 : System.Residual(last);
            for (int j = start; j < last; j++)
            {
                if (isForecast && held[j])
                    continue;
                double slope = slopes[j].ToDouble() + (shift == 0 ? 0 : shift * means[j].ToDouble());
                weights.Add(j, slope + (l2 * query.Point[j].ToDouble()), l2, rounding * magnitudes[j].ToDouble());
            }

            if (_shape.HasIntercept)
                intercepts.Add(last, slopes[last].ToDouble(), 0, rounding * magnitudes[last].ToDouble());
        }

        return (weights.Total, intercepts.Total);
    }

    private void StepDirectly(INewtonInverse<T> inverse)
    {
        System.WriteResidual(solver.Residual);
        inverse.Apply(solver.Residual);
        Vectors.AddScaled<T>(System.Model.Correction, 1, solver.Residual);
    }

    /// <summary>Runs conjugate gradients until the forecast gap fits. The survey's slopes follow the step.</summary>
    private Outcome Iterate(GapQuery<T> query)
    {
        System.WriteResidual(solver.Residual);
        var iterates = solver.Begin();
        var outcome = Outcome.Unsolved;
        var direct = query.Problem.DirectSolve;
        double mostIterations = direct.IsPossible ? Math.Clamp(direct.Passes, LeastIterations, MostIterations) : MostIterations;
        double length = 1;
        for (int iteration = 0; iteration < mostIterations && outcome == Outcome.Unsolved && length > 0; iteration++)
        {
            length = solver.Iterate(ref iterates);
            Vectors.AddScaled<T>(Survey.Slopes, length, solver.RowProduct);

            // The rows' share of the gap grows by at most the energy, less the penalty's part of it.
            double penalty = query.Problem.L2 * _shape.WeightProduct(iterates.Solution, iterates.Solution);
            double rowGap = Survey.RowGap + iterates.Energy - penalty;
            if (!(rowGap + (penalty / 2) <= query.Target))
                return Outcome.TooFar;
            if (rowGap + Gaps(query, isForecast: true).Weights <= query.Target)
                outcome = Outcome.Solved;
        }

        Vectors.AddScaled<T>(System.Model.Correction, 1, iterates.Solution);
        _intercepts.Take();
        return outcome;
    }
}
