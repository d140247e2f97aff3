using static System.FormattableString;

namespace Composable.Authoring;

/// <summary>Tests for the authors of objectives and components. They work in double, and are meant for unit tests.</summary>
public static partial class Check
{
    /// <summary>Central differences at a good step are accurate to far less than this, and a wrong formula seldom is.</summary>
    private const double DifferenceTolerance = 1e-5;

    /// <summary>The relative rounding error of a function's value: about two units in the last place.</summary>
    private const double ValueRounding = 4e-16;

    /// <summary>Keeps the error's denominator above 0 where a function and its slope are both 0.</summary>
    private const double LeastNoise = 1e-300;

    /// <summary>The most noise that is forgiven where another step has less, so that a noisy step cannot pass a wrong slope.</summary>
    private const double MostAvoidableNoise = 1e-6;

    /// <summary>The steps run from 10⁻³ to 10⁻⁶, around ∛ε, where truncation and rounding errors balance.</summary>
    private const int FirstStepPower = 3, StepPowers = 4;

    /// <summary>Holds each partial derivative against central differences of the value.</summary>
    public static CheckResult Gradient(ValueAndGradient<double> function, ReadOnlySpan<double> point) =>
        Gradient(new FunctionObjective<double>(function, point.Length), point);

    /// <inheritdoc cref="Gradient(ValueAndGradient{double}, ReadOnlySpan{double})"/>
    public static CheckResult Gradient(IObjective<double> objective, ReadOnlySpan<double> point)
    {
        double[] at = Checked(objective, point), gradient = new double[at.Length], unused = new double[at.Length];
        objective.Evaluate(at, gradient);
        return Differences(
            at,
            moved => [objective.Evaluate(moved, unused)],
            variable => [gradient[variable]],
            static (_, variable) => $"gradient[{variable}]");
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
        if (point.Length != objective.Dimension || point.IsEmpty)
        {
            throw new ArgumentException(
                $"The point has {point.Length} values, but the objective has {objective.Dimension} variables.", nameof(point));
        }

        return point.ToArray();
    }

    /// <summary>
    /// No one step suits all units, so each entry is judged at the best of several. What rounding
    /// alone could explain is forgiven.
    /// </summary>
    private static CheckResult Differences(
        double[] point, Func<double[], double[]> function, Func<int, double[]> claim, Func<int, int, string> name)
    {
        var entries =
            from variable in Enumerable.Range(0, point.Length)
            let claimed = claim(variable)
            let quotients = DifferenceSteps(point[variable])
                .SelectMany(steps => Refined([.. steps.Select(step => Quotient(variable, step))])).ToList()
            from row in Enumerable.Range(0, claimed.Length)
            let best = Closest(claimed[row], [.. quotients.Select(quotient => quotient[row])])
            let place = Invariant($"where {name(row, variable)} is {claimed[row]:G7} and differences give {best.Slope:G7}")
            select (best.Error, Place: place);
        var worst = entries.MaxBy(static entry => entry.Error);
        return new CheckResult(worst.Error, DifferenceTolerance, worst.Place);

        (double Slope, double Noise)[] Quotient(int variable, double step)
        {
            double[] ahead = [.. point], behind = [.. point];
            ahead[variable] += step;
            behind[variable] -= step;
            double width = ahead[variable] - behind[variable];
            double Noise(double high, double low) => Math.Max(ValueRounding * (Math.Abs(high) + Math.Abs(low)) / width, LeastNoise);
            return [.. function(ahead).Zip(function(behind), (high, low) => ((high - low) / width, Noise(high, low)))];
        }
    }

    /// <summary>The steps as they are, and relative to the variable's value. Each is a tenth of the one before.</summary>
    private static IEnumerable<IEnumerable<double>> DifferenceSteps(double value) =>
        from unit in (double[])[1, Math.Abs(value)]
        where unit > 0
        select Enumerable.Range(FirstStepPower, StepPowers).Select(power => unit * Math.Pow(10, -power));

    /// <summary>The quotients of such steps, and those of each two with the error in the step's square taken out (Richardson).</summary>
    private static IEnumerable<(double Slope, double Noise)[]> Refined((double Slope, double Noise)[][] quotients)
    {
        const double SquaredRatio = 100;
        static (double, double) Extrapolated((double Slope, double Noise) coarse, (double Slope, double Noise) fine) =>
            (fine.Slope + ((fine.Slope - coarse.Slope) / (SquaredRatio - 1)), fine.Noise);
        return quotients.Concat(quotients.Zip(quotients.Skip(1), static (coarse, fine) => coarse.Zip(fine, Extrapolated).ToArray()));
    }

    /// <summary>The difference quotient that agrees best with a claimed slope.</summary>
    private static (double Slope, double Error) Closest(double claimed, (double Slope, double Noise)[] quotients)
    {
        // A step that leaves the function's domain says nothing about the others.
        double unavoidable = quotients.Min(static quotient => NaNAsWorst(quotient.Noise));
        var judged =
            from quotient in quotients
            let forgiven = Math.Max(unavoidable, Math.Min(quotient.Noise, MostAvoidableNoise))
            select (quotient.Slope, Error: Discrepancy(claimed, quotient.Slope, forgiven));
        return judged.MinBy(static found => found.Error);
    }

    private static double Discrepancy(double claimed, double found, double noise) =>
        NaNAsWorst(Math.Abs(claimed - found) / (Math.Max(Math.Abs(claimed), Math.Abs(found)) + (noise / DifferenceTolerance)));
}
