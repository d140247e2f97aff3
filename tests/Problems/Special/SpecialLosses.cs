using System.Numerics;
using static Composable.StableMath;

namespace Composable.Tests.Problems.Special;

/// <summary>A loss with the scalar methods that the generator writes too.</summary>
internal interface IWholeLoss : ILoss
{
    T Evaluate<T>(T z, T y, out T slope)
        where T : unmanaged, IFloatingPointIeee754<T>;

    T Curvature<T>(T z, T y)
        where T : unmanaged, IFloatingPointIeee754<T>;
}

/// <summary>Each special function as a loss, which gives its generated derivatives as scalar and as vector code.</summary>
internal static partial class SpecialLosses
{
    /// <summary>The plain method and its loss, for a line's arguments. The variable is the last, and y is the first.</summary>
    public static (Func<double, double, double> Plain, IWholeLoss Loss) Of(string name, double[] arguments) => name switch
    {
        nameof(LogGamma) => (OfLogGamma.Value, default(OfLogGamma)),
        nameof(Digamma) => (OfDigamma.Value, default(OfDigamma)),
        nameof(LogBeta) => (OfLogBeta.Value, default(OfLogBeta)),
        nameof(Erf) => (OfErf.Value, default(OfErf)),
        nameof(Erfc) => (OfErfc.Value, default(OfErfc)),
        nameof(NormalCdf) => (OfNormalCdf.Value, default(OfNormalCdf)),
        nameof(LogNormalCdf) => (OfLogNormalCdf.Value, default(OfLogNormalCdf)),
        nameof(NormalQuantile) => (OfNormalQuantile.Value, default(OfNormalQuantile)),
        nameof(LogBesselI0) => (OfLogBesselI0.Value, default(OfLogBesselI0)),
        nameof(RegularizedGamma) => (OfLowerGamma.Value, default(OfLowerGamma)),
        nameof(RegularizedUpperGamma) => (OfUpperGamma.Value, default(OfUpperGamma)),
        nameof(RegularizedBeta) => (new OfLowerBeta(arguments[1]).Value, new OfLowerBeta(arguments[1])),
        _ => throw new ArgumentException(name, nameof(name)),
    };

    [Objective]
    public partial struct LogBetaOfBoth
    {
        public static double Value(double a, double b) => LogBeta(a, b);
    }

    [Loss]
    private readonly partial struct OfLogGamma : IWholeLoss
    {
        public static double Value(double z, double y) => LogGamma(z);
    }

    [Loss]
    private readonly partial struct OfDigamma : IWholeLoss
    {
        public static double Value(double z, double y) => Digamma(z);
    }

    [Loss]
    private readonly partial struct OfLogBeta : IWholeLoss
    {
        public static double Value(double z, double y) => LogBeta(y, z);
    }

    [Loss]
    private readonly partial struct OfErf : IWholeLoss
    {
        public static double Value(double z, double y) => Erf(z);
    }

    [Loss]
    private readonly partial struct OfErfc : IWholeLoss
    {
        public static double Value(double z, double y) => Erfc(z);
    }

    [Loss]
    private readonly partial struct OfNormalCdf : IWholeLoss
    {
        public static double Value(double z, double y) => NormalCdf(z);
    }

    [Loss]
    private readonly partial struct OfLogNormalCdf : IWholeLoss
    {
        public static double Value(double z, double y) => LogNormalCdf(z);
    }

    [Loss]
    private readonly partial struct OfNormalQuantile : IWholeLoss
    {
        public static double Value(double z, double y) => NormalQuantile(z);
    }

    [Loss]
    private readonly partial struct OfLogBesselI0 : IWholeLoss
    {
        public static double Value(double z, double y) => LogBesselI0(z);
    }

    [Loss]
    private readonly partial struct OfLowerGamma : IWholeLoss
    {
        public static double Value(double z, double y) => RegularizedGamma(y, z);
    }

    [Loss]
    private readonly partial struct OfUpperGamma : IWholeLoss
    {
        public static double Value(double z, double y) => RegularizedUpperGamma(y, z);
    }

    [Loss]
    private readonly partial struct OfLowerBeta(double b) : IWholeLoss
    {
        public double Value(double z, double y) => RegularizedBeta(y, b, z);
    }
}
