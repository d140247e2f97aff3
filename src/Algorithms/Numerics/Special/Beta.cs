using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static Composable.Kernels.Special.Lanewise;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>The beta function.</summary>
internal static class Beta
{
    /// <summary>log B(a, b). Its three log Γ are never subtracted from each other, since they may be far larger than it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Reals Log(Reals a, Reals b)
    {
        Reals less = Min(a, b), more = Max(a, b);
        var isLarge = less >= Gamma.Large;
        var log = Any(~isLarge) ? OfSmall(less, more) : less;
        if (Any(isLarge))
            log = If(isLarge, OfLarge(less, more), log);

        log = If(Is(more, double.PositiveInfinity), double.NegativeInfinity, log);
        return Within(less >= 0, If(Is(less, 0), double.PositiveInfinity, log));
    }

    /// <summary>Along the curve B(a, b) = 1, terms of about 1 cancel, and a lane is computed again with twice the digits.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals OfSmall(Reals less, Reals more)
    {
        var log = Gamma.Log(less) - GammaRise.OfLog(more, less);
        var hasCancelled = (less > 0) & (Abs(log) < Gamma.Cancelled);
        for (int lane = 0; lane < Reals.Count; lane++)
        {
            if (AsVectorInt64(hasCancelled)[lane] != 0)
                log = log.WithElement(lane, PreciseGamma.LogBeta(less[lane], more[lane]));
        }

        return log;
    }

    /// <summary>Stirling's formula for each Γ, with the terms that cancel taken out.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static Reals OfLarge(Reals less, Reals more)
    {
        var ratio = less / more;
        var growth = Elementary.Log1P(ratio);
        var errors = Gamma.StirlingError(less) + Gamma.StirlingError(more) - Gamma.StirlingError(less + more);
        var small = LogRootTwoPi + errors - (0.5 * Elementary.Log(less));
        return small + (less * (Elementary.Log(ratio) - growth)) - ((more - 0.5) * growth);
    }
}
