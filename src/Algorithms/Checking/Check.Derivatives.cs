using static System.FormattableString;

namespace Composable.Authoring;

/// <summary>Tests for the authors of objectives and components. They work in double, and are meant for unit tests.</summary>
public static partial class Check
{
    private const double DifferenceTolerance = 1e-5;

    /// <summary>Holds each partial derivative against central differences of the value.</summary>
    public static CheckResult Gradient(ValueAndGradient<double> function, ReadOnlySpan<double> point) => Gradient(new FunctionObjective<double>(function, point.Length), point);

    /// <inheritdoc cref="Gradient(ValueAndGradient{double}, ReadOnlySpan{double})"/>
    public static CheckResult Gradient(IObjective<double> objective, ReadOnlySpan<double> point)
    {
        double[] at = Checked(objective, point), gradient = new double[at.Length], unused = new double[at.Length];
        objective.Evaluate(at, gradient);
        return Differences(at, moved => [objective.Evaluate(moved, unused)], variable => [gradient[variable]], static (_, variable) => $"gradient[{variable}]");
    }

    /// <summary>Holds each column of the Hessian against central differences of the gradient.</summary>
    public static CheckResult HessianProducts(IHessianProducts<double> objective, ReadOnlySpan<double> point)
    {
        double[] at = Checked(objective, point);
        return Differences(at, GradientAt, Column, static (row, variable) => $"Hessian[{row}, {variable}]");

        double[] GradientAt(double[] moved)
        {
            double[] gradient = new double[at.Length];
            objective.Evaluate(moved, gradient);
            return gradient;
        }

        double[] Column(int variable)
        {
            double[] unit = new double[at.Length], product = new double[at.Length];
            unit[variable] = 1;
            objective.MultiplyHessian(at, default, unit, product);
            return product;
        }
    }

    private static double[] Checked(IObjective<double> objective, ReadOnlySpan<double> point)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return point.Length == objective.Dimension && !point.IsEmpty
            ? point.ToArray()
            : throw new ArgumentException($"The point has {point.Length} values, but the objective has {objective.Dimension} variables.", nameof(point));
    }

    /// <summary>No one step suits all units, so each entry is judged at the best of several. What rounding alone could explain is forgiven.</summary>
    private static CheckResult Differences(double[] point, Func<double[], double[]> function, Func<int, double[]> claim, Func<int, int, string> name)
    {
        var entries =
            from variable in Enumerable.Range(0, point.Length)
            let claimed = claim(variable)
            let quotients = Enumerable.Range(3, 4).SelectMany(power => ((double[])[1, Math.Abs(point[variable])]).Where(static unit => unit > 0)
                .Select(unit => Quotient(variable, unit * Math.Pow(10, -power)))).ToList()
            from row in Enumerable.Range(0, claimed.Length)
            let unavoidable = quotients.Min(quotient => quotient[row].Noise)
            let best = quotients.Select(quotient => quotient[row])
                .Select(found => (found.Slope, Error: Discrepancy(claimed[row], found.Slope, Math.Max(unavoidable, Math.Min(found.Noise, 1e-6))))).MinBy(static found => found.Error)
            select (best.Error, Place: Invariant($"where {name(row, variable)} is {claimed[row]:G7} and differences give {best.Slope:G7}"));
        var worst = entries.MaxBy(static entry => entry.Error);
        return new CheckResult(worst.Error, DifferenceTolerance, worst.Place);

        (double Slope, double Noise)[] Quotient(int variable, double step)
        {
            double[] ahead = [.. point], behind = [.. point];
            double width = (ahead[variable] += step) - (behind[variable] -= step);
            return [.. function(ahead).Zip(function(behind), (high, low) => ((high - low) / width, Math.Max(4e-16 * (Math.Abs(high) + Math.Abs(low)) / width, 1e-300)))];
        }
    }

    private static double Discrepancy(double claimed, double found, double noise) =>
        Math.Abs(claimed - found) / (Math.Max(Math.Abs(claimed), Math.Abs(found)) + (noise / DifferenceTolerance)) is >= 0 and var error ? error : double.PositiveInfinity;
}
