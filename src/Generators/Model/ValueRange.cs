using System.Globalization;

namespace Composable.Generators.Model;

/// <summary>Bounds on a setting. An absent bound is infinite.</summary>
internal sealed record ValueRange(double AtLeast, double Above, double AtMost, double Below)
{
    public static ValueRange Any { get; } = new(double.NegativeInfinity, double.NegativeInfinity, double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>NaN and the infinities are never inside.</summary>
    public bool Contains(double value) => value >= AtLeast && value > Above && value <= AtMost && value < Below;

    public string Describe() => Bounds().Any() ? string.Join(" and ", Bounds().Select(static bound => $"{bound.Words} {bound.Limit}")) : "finite";

    /// <summary>The comparisons that a value must pass, such as <c>&gt;= 1</c>.</summary>
    public IEnumerable<string> Comparisons() => Bounds().Select(static bound => $"{bound.Operator} {bound.Limit}");

    private IEnumerable<(string Words, string Operator, string Limit)> Bounds() =>
        new[] { ("at least", ">=", AtLeast), ("above", ">", Above), ("at most", "<=", AtMost), ("below", "<", Below) }
            .Where(static bound => !double.IsInfinity(bound.Item3) && !double.IsNaN(bound.Item3))
            .Select(static bound => (bound.Item1, bound.Item2, bound.Item3.ToString("R", CultureInfo.InvariantCulture)));
}
