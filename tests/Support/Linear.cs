namespace Composable.Tests.Support;

internal static class Linear
{
    public static LinearProblem<T> Problem<T>(string loss, Dataset<T> data, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T> => loss switch
        {
            "logistic" => LinearProblem.Logistic(data, l2, l1, intercept),
            "squared-hinge" => LinearProblem.SquaredHinge(data, l2, l1, intercept),
            "squared" => LinearProblem.Squared(data, l2, l1, intercept),
            "huber" => LinearProblem.Huber(data, l2, l1, intercept),
            "poisson" => LinearProblem.Poisson(data, l2, l1, intercept),
            _ => LinearProblem.Softmax(data, l2, l1, intercept),
        };
}
