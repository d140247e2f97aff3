using System.Globalization;
using static System.FormattableString;

namespace Composable;

/// <summary>The range that a side of a <see cref="Plot"/> shows, with its labelled ticks.</summary>
internal sealed record Axis(double Low, double High, (double Value, string Label)[] Ticks)
{
    /// <summary>An axis has up to about this many steps, which leaves room for labels of eight characters.</summary>
    private const int MostSteps = 6, MostDecades = 8;

    /// <summary>A range shows this share more at each end, so that no point lies on the frame.</summary>
    private const double Margin = 0.04;

    /// <summary>Ticks with more digits than this are labelled by their distance from the first.</summary>
    private const int MostDigits = 5;

    /// <summary>What is to be added to each label, or null for nothing.</summary>
    public string? Offset { get; private init; }

    /// <summary>Whole decades that span some logarithms.</summary>
    public static Axis OfDecades(double[] logarithms)
    {
        int low = (int)Math.Floor(logarithms.DefaultIfEmpty().Min());
        int decades = Math.Max(1, (int)Math.Ceiling(logarithms.DefaultIfEmpty().Max()) - low);
        var powers = Enumerable.Range(low, decades + 1).Where(power => power % ((decades + MostDecades - 1) / MostDecades) == 0);
        return new(low, low + decades, [.. powers.Select(static power =>
            ((double)power, power is >= -2 and <= 4 ? Invariant($"{Math.Pow(10, power)}") : Invariant($"1e{power}")))]);
    }

    /// <summary>A range that spans the finite ones of some values, with ticks at round numbers.</summary>
    public static Axis Of(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double least = finite.Min(), most = finite.Max(), size = Math.Max(-least, most);

        // Values that differ only by rounding count as one.
        double margin = most - least > 1e3 * Precision<double>.Epsilon * size ? Margin * (most - least) : size > 0 ? Margin * size : 1;
        double low = least - margin, high = most + margin;
        double decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / MostSteps)));
        double step = ((double[])[1, 2, 5]).Select(factor => factor * decade).FirstOrDefault(one => one * MostSteps >= high - low, 10 * decade);
        double[] ticks = [.. Enumerable.Range(0, MostSteps + 1).Select(k => (Math.Ceiling(low / step) + k) * step).Where(tick => tick <= high)];
        double offset = size > Math.Pow(10, MostDigits - 1) * step ? ticks.FirstOrDefault() : 0;
        return new(low, high, [.. ticks.Select(tick => (tick, Label(Math.Round((tick - offset) / step) * step, MostDigits)))])
        {
            Offset = offset == 0 ? null : Label(offset, 15),
        };
    }

    /// <summary>How far along the axis a value lies, from 0 to 1. One beyond an end lies at that end.</summary>
    public double Share(double value) => Math.Clamp((value - Low) / (High - Low), 0, 1);

    private static string Label(double value, int digits) => (value == 0 ? 0 : value).ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture);
}
