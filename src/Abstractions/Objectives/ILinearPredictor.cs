namespace Composable;

/// <summary>
/// A finite sum whose terms see the point only through outputs z = w·x + b, plus the penalty (l2/2)·‖w‖². A point has a
/// block for each output: a weight for each feature, and then any intercept b.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface ILinearPredictor<T> : IFiniteSum<T>
{
    /// <summary>The number of outputs of a row.</summary>
    int Outputs { get; }

    /// <summary>Whether each block ends with an intercept, which is not penalised.</summary>
    bool HasIntercept { get; }

    /// <summary>The factor of ‖w‖²/2.</summary>
    double L2 { get; }

    /// <summary>The most that the loss curves in a row's outputs.</summary>
    double MostCurvature { get; }
}
