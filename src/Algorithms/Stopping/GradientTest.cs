using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// Holds each partial derivative to the tolerance twice: outright, which guards against a far start, and relative to the largest it has
/// been, which guards against small units. Once rounding ends all progress, either is enough.
/// </summary>
internal readonly struct GradientTest<T>(ref SolverState<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _peaks = state.Allocate<T>(state.Dimension);
    private readonly double _tolerance = state.Options.Tolerance ?? (typeof(T) == typeof(float) ? 1e-4 : 1e-8);

    public void Test(ref SolverState<T> state)
    {
        ReadOnlySpan<T> gradient = state.ProjectedGradient;
        Span<T> peaks = _peaks;
        ReadOnlySpan<Vector<T>> wide = MemoryMarshal.Cast<T, Vector<T>>(gradient);
        var widePeaks = MemoryMarshal.Cast<T, Vector<T>>(peaks);
        for (int j = 0; j < wide.Length; j++)
            widePeaks[j] = Vector.MaxNative(widePeaks[j], Vector.Abs(wide[j]));
        for (int j = wide.Length * Vector<T>.Count; j < gradient.Length; j++)
            peaks[j] = T.MaxNative(peaks[j], T.Abs(gradient[j]));

        bool isLastChance = state.Status is SolverStatus.PrecisionLimit;
        if (!isLastChance && state.GradientNorm > _tolerance * Math.Sqrt(state.Dimension))
            return;

        bool isSmall = true, hasFallen = true;
        for (int j = 0; j < gradient.Length; j++)
        {
            double size = Math.Abs(gradient[j].ToDouble());
            isSmall &= size <= _tolerance;
            hasFallen &= size <= _tolerance * peaks[j].ToDouble();
        }

        if (isLastChance ? isSmall || hasFallen : isSmall && hasFallen)
            state.Stop(SolverStatus.Converged);
    }
}
