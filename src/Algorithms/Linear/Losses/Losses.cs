namespace Composable;

/// <summary>The squared error.</summary>
[Loss]
internal readonly partial struct SquaredLoss
{
    public static double Value(double z, double y) => (z - y) * (z - y);
}

/// <summary>The squared hinge, for y = ±1.</summary>
[Loss]
internal readonly partial struct SquaredHingeLoss
{
    public static double Value(double z, double y) => y * z >= 1 ? 0 : (z - y) * (z - y);
}

/// <summary>The squared error up to δ, and its tangent beyond.</summary>
[Loss]
internal readonly partial struct HuberLoss(double delta)
{
    public double Value(double z, double y) => Math.Abs(z - y) <= delta ? (z - y) * (z - y) : delta * ((2 * Math.Abs(z - y)) - delta);
}

/// <summary>
/// Half the Poisson deviance, eᶻ − yz − y + y·log y. As a function of z − log y it does not cancel
/// where the counts are large.
/// </summary>
[Loss]
internal readonly partial struct PoissonLoss
{
    public static double Value(double z, double y)
    {
        // Vector code takes both branches, and a logarithm of 0 in any lane would slow all of them down.
        double excess = z - Math.Log(y == 0 ? 1 : y);
        return y == 0 ? Math.Exp(excess) : y * (StableMath.ExpM1(excess) - excess);
    }
}
