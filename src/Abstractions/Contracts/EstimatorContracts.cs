namespace Composable.Authoring;

/// <summary>An estimator whose gradient has no sampling noise from one step to the next.</summary>
[Contract("an estimator without sampling noise")]
public interface IExactEstimator;

/// <summary>An estimator that draws a batch of rows for each step.</summary>
[Contract("an estimator that draws batches")]
public interface IStochasticEstimator;

/// <summary>A component that fills the batch at <see cref="Stage.Sample"/>.</summary>
[Contract("a sampling")]
public interface ISampling;

/// <summary>An estimator that is just the gradient of the batch, so that its noise does not fade near the optimum.</summary>
[Contract("a plain minibatch gradient")]
public interface IBatchGradient : IStochasticEstimator;
