using System.Numerics;
using Composable;
using Composable.Authoring;

[Component(Slot.Metric, typeof(TridiagonalGaussNewton<>), "Gauss-Newton on a tridiagonal matrix")]
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TridiagonalGaussNewtonAttribute : Attribute;

/// <summary>Joins the library's model and strategy to our solver.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
internal struct TridiagonalGaussNewton<T> : IModelMetric, IConstrainedMetric, ILinearizedMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LevenbergMarquardt<T, JacobianOperator<T>, Tridiagonal<T, JacobianOperator<T>>> _method;

    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IJacobianProducts<T>
    {
        state.TryGetCapability(ref objective, out IJacobianProducts<T>? jacobian);
        _method = new(ref state, new JacobianOperator<T>(ref state, jacobian!, penalty: null), new(ref state), firstDamping: 1e-4);
    }

    [Hook(Stage.Restart)]
    public void Restart() => _method.Restart();

    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state) => _method.Direction(ref state);

    public GaussNewtonStep Describe(ref SolverState<T> state) => _method.Describe(ref state);
}
