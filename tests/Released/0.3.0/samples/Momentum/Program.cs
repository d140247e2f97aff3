using System.Numerics;
using System.Numerics.Tensors;
using Composable;
using Composable.Authoring;

var problem = Synthetic.Logistic(rows: 5000, columns: 30);
var result = MomentumSolver.Minimize(problem, new double[problem.Dimension]);
Console.WriteLine(result);

// Momentum trades bias for variance, and the check sees that.
Console.WriteLine($"Beta = 0:   {Check.Unbiased(new Momentum<double>(beta: 0))}");
Console.WriteLine($"Beta = 0.5: {Check.Unbiased(new Momentum<double>(beta: 0.5))}");
return result.Converged ? 0 : 1;

[Solver, Momentum(Beta = 0.5)]
internal static partial class MomentumSolver;

/// <summary>A moving average of SVRG gradients, which each epoch restarts from the full gradient.</summary>
[Component(Slot.Estimator, typeof(Momentum<>), "SVRG with momentum")]
[AttributeUsage(AttributeTargets.Class)]
internal sealed class MomentumAttribute : Attribute
{
    /// <summary>The share of the last estimate that is kept.</summary>
    [Setting(0.9, AtLeast = 0, Below = 1, Option = "Momentum")]
    public double Beta { get; set; }
}

[Requires(typeof(ISampling), "it draws batches of rows")]
internal struct Momentum<T>(double beta) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A built-in component is an ordinary struct, so another can be made of it.
    private Svrg<T> _svrg = new(batchSize: 0, epochLength: 0);
    private Buffer<T> _average;

    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        _svrg.Initialize(ref state, ref objective);
        _average = state.Allocate<T>(state.Dimension);
    }

    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _svrg.Evaluate(ref state, ref objective);

    [Hook(Stage.Prepare)]
    public readonly void Prepare(ref SolverState<T> state) => state.AnchorGradient.CopyTo(_average);

    [Hook(Stage.Estimate)]
    public void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        _svrg.Estimate(ref state, ref objective);
        TensorPrimitives.Lerp(state.Gradient, _average.Span, T.CreateChecked(beta), _average.Span);
        _average.Span.CopyTo(state.Gradient);
    }
}
