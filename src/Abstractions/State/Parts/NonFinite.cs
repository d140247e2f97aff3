using System.Numerics;
using static System.FormattableString;

namespace Composable.Authoring;

/// <summary>Finds the first row or variable that keeps an objective from being finite at a point.</summary>
internal static class NonFinite<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The rows that are tried at once. Each try also costs a gradient's length.</summary>
    private const int Block = 1024;

    /// <summary>The message of an invalid start.</summary>
    public static string DescribeStart(IObjective<T>? objective, ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient) =>
        $"The objective or its gradient is not finite at the start: {Describe(objective, point, value, gradient)}.";

    /// <summary>What is not finite, as a clause such as "row 3 gives NaN". The gradient is that at the point.</summary>
    public static string Describe(IObjective<T>? objective, ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient)
    {
        if (!double.IsFinite(value))
        {
            double[] wide = Array.ConvertAll(point.ToArray(), static entry => entry.ToDouble());
            if (objective is ISourceTerms { SourceRows: > 0 } source && source.SourcePenalty(wide) is var penalty && !double.IsFinite(penalty))
                return Invariant($"the penalty is {penalty}");

            if (FirstRow(objective, point, variable: -1) is var (row, term))
                return Invariant($"row {row} gives {term}");

            return Invariant($"the value is {value}") + (DescribeSlope(null, point, gradient) is { } slope ? ", and " + slope : "");
        }

        return DescribeSlope(objective, point, gradient) ?? "the gradient's length overflows";
    }

    private static string? DescribeSlope(IObjective<T>? objective, ReadOnlySpan<T> point, ReadOnlySpan<T> gradient)
    {
        for (int j = 0; j < gradient.Length; j++)
        {
            if (T.IsFinite(gradient[j]))
                continue;

            string place = FirstRow(objective, point, j) is var (row, _) ? Invariant($", first in row {row}") : "";
            return Invariant($"the slope in variable {j} is {gradient[j]}{place}");
        }

        return null;
    }

    /// <summary>The first row whose term is not finite, or whose slope in a variable is not, with that number.</summary>
    private static (int Row, T Number)? FirstRow(IObjective<T>? objective, ReadOnlySpan<T> point, int variable)
    {
        if (objective is not IFiniteSum<T> sum || objective is IRowPlacement { Placement: RowPlacement.Streamed })
            return null;

        T[] at = point.ToArray(), gradient = new T[point.Length];
        T Number(int first, int count)
        {
            T[] weights = [.. Enumerable.Repeat((1.0 / count).To<T>(), count)];
            T value = sum.Evaluate(at, new Batch<T>([.. Enumerable.Range(first, count)], weights), gradient);
            return variable < 0 ? value : gradient[variable];
        }

        for (int first = 0; first < sum.Rows; first += Math.Min(Block, sum.Rows - first))
        {
            int count = Math.Min(Block, sum.Rows - first), row = first;
            if (T.IsFinite(Number(first, count)))
                continue;

            while (count > 1)
            {
                int half = count / 2;
                (row, count) = T.IsFinite(Number(row, half)) ? (row + half, count - half) : (row, half);
            }

            if (Number(row, 1) is var number && !T.IsFinite(number))
                return (row, number);
        }

        return null;
    }
}
