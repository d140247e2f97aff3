using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Makes a first iterate inside the walls, with its scales and multipliers.</summary>
internal sealed class Starting(InteriorState state, MultiplierEstimate estimate)
{
    /// <summary>A cold start has this μ and this share of each bound's size as its distance, as in Ipopt.</summary>
    private const double ColdWeight = 0.1, ColdPush = 0.01;

    /// <summary>A warm start is trusted more.</summary>
    private const double WarmWeight = 1e-5, WarmPush = 1e-4;

    /// <summary>Where the model is not finite after the push, a push that is shorter by this factor is tried, down to a limit.</summary>
    private const double PushCut = 1e-3, LeastPush = 1e-12;

    private readonly SlackProblem _problem = state.Problem;

    /// <summary>Starts from a point, and from the user's multipliers unless those are empty.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public Ending Run(ReadOnlySpan<double> start, ReadOnlySpan<double> multipliers)
    {
        bool isWarm = !multipliers.IsEmpty;
        double push = isWarm ? WarmPush : ColdPush;
        while (!Place(start, push))
        {
            push *= PushCut;
            if (push < LeastPush)
                return new(SolverStatus.InvalidStart, DescribeInvalid());
        }

        if (ChooseScales() is { IsFinal: true } ending)
            return ending;

        // The slacks start at the scaled constraints' values.
        state.Here.Point.AsSpan(_problem.Variables).Clear();
        _problem.Evaluate(state.Here);
        _problem.PushSlacks(state.Here, push);
        _problem.Linearize(state.Here);
        state.Weight = isWarm ? WarmWeight : ColdWeight;
        if (isWarm)
        {
            Resume(multipliers);
            return default;
        }

        state.Duals.AsSpan().Fill(1);
        return estimate.Take();
    }

    /// <summary>Makes a point the current iterate as it is, and tells whether it is feasible.</summary>
    public bool IsFeasible(ReadOnlySpan<double> start)
    {
        Place(start, push: 0);
        return state.Here.IsFeasible && double.IsFinite(state.Here.Value);
    }

    /// <summary>Evaluates a point as the current iterate, after a push away from the walls.</summary>
    private bool Place(ReadOnlySpan<double> start, double push)
    {
        Array.Clear(state.Here.Point);
        start.CopyTo(state.Here.Point);
        _problem.Walls.PushInside(state.Here, push);
        return _problem.Evaluate(state.Here);
    }

    /// <summary>A constraint may have no slope at the start itself, as a distance between two points that coincide.</summary>
    private Ending ChooseScales()
    {
        var ending = Scaling.Choose(state);
        if (!ending.IsFinal || ending.Cause == StopCause.TooDense)
            return ending;
        if (!Scaling.Jiggle(state) || _problem.Linearize(state.Trial).IsFinal)
            return ending with { Status = SolverStatus.InvalidStart };

        state.Swap();
        return Scaling.Choose(state);
    }

    /// <summary>Each wall's dual is the slope that presses against it, which the earlier multipliers imply.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Resume(ReadOnlySpan<double> multipliers)
    {
        for (int i = 0; i < multipliers.Length; i++)
            state.Multipliers[i] = -multipliers[i] * _problem.ObjectiveScale / _problem.RowScales[i];

        state.FindSlopes();
        var walls = _problem.Walls.All;
        for (int k = 0; k < walls.Length; k++)
        {
            int j = walls[k].Index;
            double distance = state.Here.Distances[k], pressure = walls[k].Sign * state.Slopes[j];
            state.Duals[k] = Math.Max(state.Weight / distance, distance <= 2 * WarmPush * state.Sizes[j] ? pressure : 0);
        }
    }

    private string DescribeInvalid()
    {
        var here = state.Here;
        return Array.FindIndex(here.Constraints, static value => !double.IsFinite(value)) is >= 0 and var row
            ? ConstraintNames.NotFinite(_problem.NameOf(row))
            : NonFinite<double>.DescribeStart(_problem.Objective, here.Variables, here.Value, here.Gradient);
    }
}
