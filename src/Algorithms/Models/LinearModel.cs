namespace Composable;

/// <summary>A fitted linear model, in the data's own units.</summary>
public sealed class LinearModel
{
    internal LinearModel(string loss, IReadOnlyList<double> classes, double[][] weights, double[] intercepts, int firstIndex)
    {
        (Loss, Classes, Intercepts, FirstIndex) = (loss, classes, intercepts, firstIndex);
        Weights = weights;
    }

    /// <summary>The name of the loss that it was fitted with.</summary>
    public string Loss { get; }

    /// <summary>A classifier's labels in rising order. Of two, the later is the positive class.</summary>
    public IReadOnlyList<double> Classes { get; }

    /// <summary>A row of weights for each output, with a weight for each feature.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Weights { get; }

    /// <summary>An intercept for each output; 0 if none was fitted.</summary>
    public IReadOnlyList<double> Intercepts { get; }

    /// <summary>The number that the training data's source gave to its first feature.</summary>
    public int FirstIndex { get; }
}
