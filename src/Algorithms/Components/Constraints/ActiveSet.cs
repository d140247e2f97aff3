namespace Composable;

/// <summary>
/// Honours an L1 penalty and bounds in a quasi-Newton method. Variables that a bound or a zero holds stay out of the
/// direction and of the pairs, and the others stop at the next such wall, so zeros are exact (after Bertsekas 1982, and
/// Andrew and Gao 2007).
/// </summary>
[Component(Slot.Constraint, typeof(ActiveSet<>), "L1 and bounds by an active set")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ActiveSetAttribute : Attribute;

/// <summary>The component behind <see cref="ActiveSetAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "noise would keep freeing the variables that it holds")]
[Requires(typeof(IProjectedStep), "variables must stop at their bounds")]
public struct ActiveSet<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool _masks;

    /// <summary>Takes on the constraints.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        state.TryGetCapability(ref objective, out IL1Penalty<T>? penalty);
        state.UseConstraints(penalty);
        _masks = state.Constraints.IsActive;
    }

    /// <summary>A metric that honours the constraints itself needs the gradient and the pairs unmasked.</summary>
    [Hook(Stage.Initialize, With = [typeof(IConstrainedMetric)])]
    public void LeaveToMetric() => _masks = false;

    /// <summary>
    /// Cuts the pairs down to the free variables, so that H learns the inverse of their Hessian and not a block of the
    /// whole inverse.
    /// </summary>
    [Hook(Stage.Learn)]
    public readonly void MaskPairs(ref SolverState<T> state)
    {
        if (!_masks || state.Sketch.Columns == 0)
            return;
        for (int j = 0; j < state.Dimension; j++)
        {
            if (!state.Constraints.IsHeld(j, state.Anchor[j], state.ProjectedGradient[j]))
                continue;
            for (int column = 0; column < state.Sketch.Columns; column++)
            {
                state.Sketch.Direction(column)[j] = T.Zero;
                state.Sketch.Product(column)[j] = T.Zero;
            }
        }
    }

    /// <summary>Gives the metric the projected gradient.</summary>
    [Hook(Stage.Direction)]
    public readonly void ProjectGradient(ref SolverState<T> state)
    {
        if (_masks)
            state.ProjectedGradient.CopyTo(state.Gradient);
    }

    /// <summary>Lets a variable leave a wall only downhill.</summary>
    [Hook(Stage.Move)]
    public readonly void MaskDirection(ref SolverState<T> state)
    {
        if (!_masks)
            return;

        var coupling = state.Shared<InterceptNote<T>>();
        for (int j = 0; j < state.Dimension; j++)
        {
            var (left, right) = state.Constraints.Slopes(j, state.Anchor[j]);
            if (left != right && state.Direction[j] * state.ProjectedGradient[j] >= T.Zero)
            {
                coupling.Correct(state.Direction, j, state.Direction[j]);
                state.Direction[j] = T.Zero;
            }
        }
    }
}
