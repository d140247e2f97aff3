namespace Composable;

/// <summary>
/// Finds rows that a model predicts with certainty as some weights go to infinity (Albert and Anderson 1984). In that limit they add
/// nothing to the likelihood, so the other weights have the errors that the other rows give them.
/// </summary>
internal sealed class Separation<T>(LinearLikelihood<T> likelihood)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>With this margin the chance of another outcome is 1e-11, and Newton's steps would soon lose the row in rounding.</summary>
    private const double CertainMargin = 25;

    /// <summary>Each of Newton's steps adds about 1 to the margin of the separated rows, and near the minimum nothing to any other.</summary>
    private const double LeastAdvance = 0.5;

    /// <summary>A margin that moves by less than this share of the largest advance stays.</summary>
    private const double StillShare = 1e-5;

    /// <summary>One that gains this share is separated. Those in between wait for a later step.</summary>
    private const double ClearShare = 1e-2;

    public bool IsFound => likelihood.IsCertain.Contains(true);

    /// <summary>Sets aside what a point already predicts with certainty. Returns whether there is any.</summary>
    public bool TakeCertain(double[] point) => Take(Margins(point), CertainMargin);

    /// <summary>If a move speaks for some rows' labels and against none, there is no end to it, and those rows are set aside.</summary>
    public bool TakeAlong(double[] move)
    {
        double[] margins = Margins(move);
        double most = margins.Max();
        return most >= LeastAdvance && margins.Min() >= -StillShare * most && Take(margins, ClearShare * most);
    }

    /// <summary>For each feature, whether it has rows and one output is ruled out in all of them.</summary>
    public bool[] SeparatedFeatures()
    {
        int width = likelihood.Width, outputs = likelihood.Outputs;
        bool[] occurs = new bool[width], isOpen = new bool[outputs * width];
        foreach (var (index, features, _, _) in likelihood.Rows())
        {
            for (int variable = 0; variable < isOpen.Length; variable++)
            {
                bool isInRow = features[variable % width] != 0;
                occurs[variable % width] |= isInRow;
                isOpen[variable] |= isInRow && !likelihood.IsCertain[(index * outputs) + (variable / width)];
            }
        }

        return [.. occurs.Select((hasRows, feature) => hasRows && Enumerable.Range(0, outputs).Any(output => !isOpen[(output * width) + feature]))];
    }

    /// <summary>The margin of each row against each output, or 0 where that is set aside.</summary>
    private double[] Margins(double[] vector)
    {
        double[] margins = new double[likelihood.IsCertain.Length];
        foreach (var (index, features, label, _) in likelihood.Rows())
            likelihood.Margins(features, label, vector).CopyTo(margins, index * likelihood.Outputs);

        return [.. margins.Zip(likelihood.IsCertain, static (margin, isCertain) => isCertain ? 0 : margin)];
    }

    private bool Take(double[] margins, double least)
    {
        for (int place = 0; place < margins.Length; place++)
            likelihood.IsCertain[place] |= margins[place] > least;

        return Array.Exists(margins, margin => margin > least);
    }
}
