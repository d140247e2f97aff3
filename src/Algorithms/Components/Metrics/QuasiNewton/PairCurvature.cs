namespace Composable;

internal static class PairCurvature<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether s·y shows positive curvature that can be divided by.</summary>
    public static bool IsUsable(double curvature) => curvature > 0 && T.IsNormal(curvature.To<T>());
}
