namespace Composable;

/// <summary>
/// Judges a linear problem's gap f − f* by the cheapest duality gap that is small enough. It keeps
/// memory, and nothing else, between calls.
/// </summary>
internal sealed class GapJudge<T>(SumShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GradientBound<T> _bound = new(shape);

    private NewtonSolver<T> Solver => field ??= new(shape);

    private DualSearch<T> Search => field ??= new(Solver);

    public GapVerdict Judge(GapQuery<T> query, bool thorough)
    {
        double ofWeights = _bound.OfWeights(query);
        if (ofWeights + _bound.OfIntercepts(query) <= query.Target)
            return new GapVerdict(true);
        if (!thorough && !(ofWeights <= query.Target))
            return new GapVerdict(false);

        int passes = 0;
        if (ofWeights <= query.Target && shape is { HasIntercept: true, Outputs: 1 } && query.Problem.RowModel.SafeChange > 0)
        {
            passes++;
            bool isWithin = _bound.AfterInterceptStep(query) <= query.Target;
            if (isWithin || !thorough)
                return new GapVerdict(isWithin, passes);
        }

        var model = Solver.System.Model;
        model.Passes = passes;
        Search.SetUp(query);
        double gap = Search.Run(query, thorough ? DualEffort.Iterative : DualEffort.Intercepts);
        return new GapVerdict(gap <= query.Target && double.IsFinite(gap), model.Passes);
    }
}
