namespace Composable;

/// <summary>The names of losses, as models store them.</summary>
internal static class LossNames
{
    public const string Logistic = "logistic";
    public const string SquaredHinge = "squared-hinge";
    public const string Softmax = "softmax";
    public const string Squared = "squared";
    public const string Huber = "huber";
    public const string Poisson = "poisson";
    public const string CustomPrefix = "custom:";

    public static string Custom<TLoss>() => CustomPrefix + typeof(TLoss).Name;
}
