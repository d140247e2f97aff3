namespace Composable;

/// <summary>
/// Newton's method for many variables with a sparse Hessian. The Hessian is stored, and damped until it is positive definite. A step
/// takes one solve, as in <see cref="SparseGaussNewtonAttribute"/>. Needs an <see cref="ISparseHessian{T}"/>.
/// </summary>
[Component(Slot.Metric, typeof(SparseNewton<>), "Newton's method on a sparse Hessian")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SparseNewtonAttribute : Attribute
{
    /// <summary>The first step's damping, as a share of the Hessian's diagonal. The default is 1e-6.</summary>
    [Setting(1e-6, Above = 0, Option = "FirstDamping")]
    public double FirstDamping { get; set; }

    /// <summary>How the steps are solved. By default that is chosen by the predicted cost.</summary>
    [Setting(SparseSolving.Automatic, Option = "Solving")]
    public SparseSolving Solving { get; set; }
}

/// <summary>The component behind <see cref="SparseNewtonAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
public struct SparseNewton<T>(double firstDamping, SparseSolving solving) : IModelMetric, IConstrainedMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LevenbergMarquardt<T, SparseQuadratic<T>, SparseSolver<T>> _method;

    /// <summary>Takes room for some vectors. The matrices follow at the first step.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : ISparseHessian<T>
    {
        state.TryGetCapability(ref objective, out ISparseHessian<T>? hessian);
        _method = new(ref state, new Hessian(ref state, hessian!), new SparseSolver<T>(ref state, solving), firstDamping);
    }

    /// <summary>Scales the variables afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _method.Restart();

    /// <summary>Writes the damped step.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state) => _method.Direction(ref state);

    private sealed class Hessian(ref SolverState<T> state, ISparseHessian<T> objective) : SparseQuadratic<T>(ref state, 1)
    {
        private readonly int _mostEntries = MostEntries(ref state);

        public override bool Update(ref SolverState<T> state)
        {
            var hessian = objective.SparseHessian(state.Anchor, Symmetric ?? state.Options.SparsePattern, _mostEntries)
                ?? throw TooDense("Hessian", "NewtonCg");
            state.CountPasses(1);
            Take(ref state, null, hessian, default);
            return true;
        }
    }
}
