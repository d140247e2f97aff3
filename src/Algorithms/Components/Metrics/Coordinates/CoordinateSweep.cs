namespace Composable;

/// <summary>
/// Minimises a quadratic over each of some variables in a random order, and then again over those that gained most for their cost.
/// What slows coordinate descent on sparse data is mostly a few short lines that nearly coincide, such as words that occur together.
/// </summary>
/// <param name="factor">The quadratic's matrix, beside its diagonal.</param>
/// <param name="lastYields">Room for each variable's gain per multiply-add at its last visit.</param>
internal readonly struct CoordinateSweep<T, TFactor>(TFactor factor, Buffer<double> lastYields)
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

    /// <summary>The yield that marks a variable as firmly held.</summary>
    private const double Held = -1;

    /// <summary>Sweeps, and moves the variables that are not firmly held to the front, in their order.</summary>
    /// <param name="variables">The variables.</param>
    /// <param name="order">Their positions in the order of the first visits, which it overwrites.</param>
    /// <param name="image">Their image.</param>
    /// <param name="firm">A held variable is firmly held if turning its slack into a slope would gain more than this.</param>
    /// <param name="random">The source of the order.</param>
    /// <param name="kept">How many are not firmly held.</param>
    public SweepTotals Run(Span<Coordinate> variables, Span<int> order, Span<T> image, double firm, ref RandomSource random, out int kept)
    {
        var totals = VisitAndRevisit(variables, order, image, firm, ref random, depth: 0);
        kept = SetHeldAside(variables);
        return totals;
    }

    private SweepTotals VisitAndRevisit(Span<Coordinate> variables, Span<int> order, Span<T> image, double firm, ref RandomSource random, int depth)
    {
        var totals = Visit(variables, order, image, firm);
        if (depth == MostDepth || !(totals.Gain > 0))
            return totals;

        double yield = totals.Gain / totals.Work, mostWork = 2 * totals.Work;
        var rich = BringForward(order, RichYield * yield);
        for (bool pays = !rich.IsEmpty; pays && totals.Work < mostWork;)
        {
            Shuffle.Draw(ref random, rich, rich.Length);
            var again = VisitAndRevisit(variables, rich, image, double.PositiveInfinity, ref random, depth + 1);
            totals = totals with { Gain = totals.Gain + again.Gain, Work = totals.Work + again.Work };
            pays = again.Gain > LeastYield * yield * again.Work;
        }

        return totals;
    }

    private Span<int> BringForward(Span<int> order, double leastYield)
    {
        Span<double> yields = lastYields;
        int count = 0;
        for (int k = 0; k < order.Length; k++)
        {
            // Swapping every time spares a branch that cannot be predicted.
            int position = order[k];
            order[k] = order[count];
            order[count] = position;
            count += yields[position] > leastYield ? 1 : 0;
        }

        return order[..count];
    }

    private int SetHeldAside(Span<Coordinate> variables)
    {
        Span<double> yields = lastYields;
        int kept = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            if (yields[k] == Held)
                continue;
            if (kept < k)
                (variables[kept], variables[k]) = (variables[k], variables[kept]);

            kept++;
        }

        return kept;
    }

    /// <summary>Minimises over each variable in turn, by a soft threshold and a clamp.</summary>
    private SweepTotals Visit(Span<Coordinate> variables, ReadOnlySpan<int> order, Span<T> image, double firm)
    {
        var lines = factor;
        Span<double> yields = lastYields;
        double gain = 0, largestGain = 0, unrest = 0, work = 0;
        for (int k = 0; k < order.Length; k++)
        {
            // The processor follows neighbours by itself.
            if (k + Lead < order.Length && order[k + Lead] != order[k + Lead - 1] + 1)
                lines.Prefetch(variables[order[k + Lead]].Line);

            ref var variable = ref variables[order[k]];
            double inverse = 1 / variable.Curvature, reach = variable.Weight * inverse, cost = lines.Cost(variable.Line);
            double slope = variable.Offset + (variable.Diagonal * variable.Value) + lines.Product(variable.Line, image).ToDouble();
            double target = variable.Value - (slope * inverse);
            double shrunk = target - double.MinNative(double.MaxNative(target, -reach), reach);
            double moved = double.MinNative(double.MaxNative(shrunk, variable.Low), variable.High);
            double change = moved - variable.Value;
            work += cost;
            if (change == 0 || !double.IsFinite(change + slope))
            {
                double slack = variable.Slack(slope);
                yields[order[k]] = slack > 0 && 0.5 * slack * slack * inverse > firm ? Held : 0;
                continue;
            }

            variable.Value = moved;
            lines.AddImage(variable.Line, change.To<T>(), image);
            double ownGain = 0.5 * variable.Curvature * change * change;
            gain += ownGain;
            largestGain = double.MaxNative(largestGain, ownGain);
            unrest += ownGain * variable.Curvature / variable.Diagonal;
            work += cost;
            yields[order[k]] = ownGain / (2 * cost);
        }

        return new SweepTotals(gain, work, largestGain, unrest);
    }
}

/// <summary>What a sweep did.</summary>
/// <param name="Gain">About how far the quadratic fell.</param>
/// <param name="Work">The multiply-adds.</param>
/// <param name="LargestGain">The largest gain of a first visit.</param>
/// <param name="Unrest">Σ slope²/(2·diagonal) of the first visits.</param>
internal readonly record struct SweepTotals(double Gain, double Work, double LargestGain, double Unrest);
