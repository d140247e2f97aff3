namespace Composable;

/// <summary>
/// Minimises a quadratic over each of some variables in a random order, and then again over those that gained most for their cost.
/// What slows coordinate descent on sparse data is mostly a few short lines that nearly coincide, such as words that occur together.
/// </summary>
/// <param name="factor">The quadratic's matrix, beside its diagonal.</param>
/// <param name="yields">Room for each variable's gain per multiply-add.</param>
internal readonly struct CoordinateSweep<T, TFactor>(TFactor factor, Buffer<double> yields)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : struct, IFactor<T>
{
    /// <summary>A line is fetched this many visits before its turn.</summary>
    private const int Lead = 2;

    /// <summary>A variable is visited again if its yield was this multiple of the sweep's, which at most half the work can have.</summary>
    private const double RichYield = 2;

    /// <summary>Those visits are repeated while they yield this share of what the sweep did, and have cost less than it.</summary>
    private const double LeastYield = 0.5;

    /// <summary>They are sweeps themselves, which single out their own richest, to this depth. Deeper ones gain nothing more.</summary>
    private const int MostDepth = 3;

    /// <summary>Sweeps, and moves the variables that are not firmly held to the front.</summary>
    /// <param name="variables">The variables, which it reorders.</param>
    /// <param name="image">Their image.</param>
    /// <param name="firm">A held variable is firmly held if turning its slack into a slope would gain more than this.</param>
    /// <param name="random">The source of the order.</param>
    /// <param name="depth">How many sweeps this one is part of.</param>
    public SweepTotals Run(Span<Coordinate> variables, Span<T> image, double firm, ref RandomSource random, int depth = 0)
    {
        Shuffle(variables, ref random);
        var totals = Visit(variables, image, firm);
        if (depth == MostDepth || !(totals.Gain > 0))
            return totals;

        double yield = totals.Gain / totals.Work, mostWork = 2 * totals.Work;
        var rich = BringForward(variables[..totals.Kept], RichYield * yield);
        for (bool pays = !rich.IsEmpty; pays && totals.Work < mostWork;)
        {
            var again = Run(rich, image, double.PositiveInfinity, ref random, depth + 1);
            totals = totals with { Gain = totals.Gain + again.Gain, Work = totals.Work + again.Work };
            pays = again.Gain > LeastYield * yield * again.Work;
        }

        return totals;
    }

    private static void Shuffle(Span<Coordinate> variables, ref RandomSource random)
    {
        for (int k = variables.Length - 1; k > 0; k--)
        {
            int other = random.Next(k + 1);
            (variables[k], variables[other]) = (variables[other], variables[k]);
        }
    }

    private Span<Coordinate> BringForward(Span<Coordinate> variables, double leastYield)
    {
        Span<double> own = yields;
        int count = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            if (!(own[k] > leastYield))
                continue;

            (variables[count], variables[k]) = (variables[k], variables[count]);
            count++;
        }

        return variables[..count];
    }

    /// <summary>Minimises over each variable in turn, by a soft threshold and a clamp.</summary>
    private SweepTotals Visit(Span<Coordinate> variables, Span<T> image, double firm)
    {
        var lines = factor;
        Span<double> own = yields;
        double gain = 0, largestGain = 0, unrest = 0, work = 0;
        int kept = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            if (k + Lead < variables.Length)
                lines.Prefetch(variables[k + Lead].Line);

            ref var variable = ref variables[k];
            double inverse = 1 / variable.Curvature, reach = variable.Weight * inverse, cost = lines.Cost(variable.Line);
            double slope = variable.Offset + (variable.Diagonal * variable.Value) + lines.Product(variable.Line, image).ToDouble();
            double target = variable.Value - (slope * inverse);
            double shrunk = target - double.MinNative(double.MaxNative(target, -reach), reach);
            double moved = double.MinNative(double.MaxNative(shrunk, variable.Low), variable.High);
            double change = moved - variable.Value, ownGain = 0;
            work += cost;
            if (change != 0 && double.IsFinite(change + slope))
            {
                variable.Value = moved;
                lines.AddImage(variable.Line, change.To<T>(), image);
                ownGain = 0.5 * variable.Curvature * change * change;
                gain += ownGain;
                largestGain = double.MaxNative(largestGain, ownGain);
                unrest += ownGain * variable.Curvature / variable.Diagonal;
                work += cost;
            }
            else if (variable.Slack(slope) is > 0 and var slack && 0.5 * slack * slack * inverse > firm)
            {
                continue;
            }

            if (kept < k)
                (variables[kept], variables[k]) = (variables[k], variables[kept]);

            own[kept] = ownGain / (2 * cost);
            kept++;
        }

        return new SweepTotals(gain, work, kept, largestGain, unrest);
    }
}

/// <summary>What a sweep did.</summary>
/// <param name="Gain">About how far the quadratic fell.</param>
/// <param name="Work">The multiply-adds.</param>
/// <param name="Kept">The variables that are not firmly held.</param>
/// <param name="LargestGain">The largest gain of a first visit.</param>
/// <param name="Unrest">Σ slope²/(2·diagonal) of the first visits.</param>
internal readonly record struct SweepTotals(double Gain, double Work, int Kept, double LargestGain, double Unrest);
