namespace Composable;

/// <summary>The loss ℓ(z, y) of a linear model's output z on a row with label y, and its derivatives in z.</summary>
internal interface ILoss<T>
{
    /// <summary>The greatest ℓ″.</summary>
    double MostCurvature { get; }

    Vector<T> Evaluate(Vector<T> z, Vector<T> y, out Vector<T> slope);

    Vector<T> Curvature(Vector<T> z, Vector<T> y);

    T Slope(T z, T y);
}
