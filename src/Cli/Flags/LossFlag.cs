namespace Composable.Cli;

/// <summary>Chooses the loss where --loss does not, and offers another where that one does not suit the labels.</summary>
internal static class LossFlag
{
    /// <summary>In a table of this many rows, texts that mostly occur once are names and no classes.</summary>
    private const int RowsToTellNames = 20;

    private const int MostShown = 6;

    public static string Choose(DataSource<double> data, bool wantsClasses, string name, LabelAdvice? labelAdvice, Terminal terminal)
    {
        var (losses, classes) = (data.SuggestLosses(), data.Census.Keys);
        string values = TableNotices.List(classes.Select(data.Layout.LabelText), MostShown);
        if (losses is [LossNames.Logistic])
            return LossNames.Logistic;
        if (wantsClasses && losses.Contains(LossNames.Softmax))
            return LossNames.Softmax;

        if (losses is [LossNames.Softmax] && data.Rows >= RowsToTellNames && 2 * classes.Count > data.Rows)
        {
            string cause = $"{name}: The labels are texts that mostly differ, such as {values}, so they look like names. "
                + "If they are classes, use --loss softmax.";
            string[][] otherLabel = labelAdvice?.Candidate is { } column ? [["--label", column]] : [];
            string[][] asClasses = classes.Count <= LabelCensus.MostClasses ? Remedies(losses) : [];
            throw new MendableException($"{cause} {labelAdvice}".TrimEnd(), [.. otherLabel, .. asClasses]);
        }

        if (losses is not [var loss])
        {
            string cause = $"{name}: The labels are {classes.Count} whole numbers ({values}), which may be classes or amounts. "
                + "Use --loss softmax for classes, or --loss squared for amounts.";
            throw new MendableException($"{cause} {labelAdvice}".TrimEnd(), Remedies(losses));
        }

        string kind = loss == LossNames.Softmax ? $"{classes.Count} classes" : "amounts";
        var otherLabels = labelAdvice?.Candidate is null ? null : labelAdvice;
        terminal.Notice($"The labels are {kind}, so the loss is {loss}. --loss chooses another. {otherLabels}".TrimEnd());
        return loss;
    }

    /// <summary>The losses to offer in place of one that was refused, if the labels are the cause.</summary>
    public static string[][] Alternatives(DataSource<double> data, string loss)
    {
        bool isUnsuited = loss switch
        {
            LossNames.Logistic or LossNames.SquaredHinge => data.Census.Count > 2,
            LossNames.Softmax => data.Census.Count > LabelCensus.MostClasses,
            _ => data.Layout.Label?.Levels is not null && data.Census.Count > 1,
        };
        return isUnsuited ? Remedies(data.SuggestLosses().Where(other => other != loss)) : [];
    }

    private static string[][] Remedies(IEnumerable<string> losses) => [.. losses.Select(static loss => (string[])["--loss", loss])];
}
