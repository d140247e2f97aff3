using static System.FormattableString;

namespace Composable;

/// <summary>What a loss makes of labels.</summary>
internal enum LabelUse
{
    Numbers,
    Counts,
    TwoClasses,
    Classes,
}

/// <summary>A loss, with the rules that turn labelled rows into its sum.</summary>
internal sealed record LossKind<T>(string Name, LabelUse Use, LossKernel<T> Kernel, RowModel<T> Model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A message lists this many labels, which is enough to recognise the column.</summary>
    private const int MostLabelsShown = 6;

    public static LossKind<T> Of<TLoss>(string name, LabelUse use, TLoss loss, RowModel<T> model)
        where TLoss : struct, ILoss => new(name, use, new LossKernel<T, TLoss>(loss) { IsTame = model is not CustomRows<T> }, model);

    /// <summary>Checks the labels, and returns the classes among them in rising order.</summary>
    public double[] FindClasses(DataSource<T> data, RowSummary summary)
    {
        if (Use is LabelUse.Numbers or LabelUse.Counts)
        {
            if (data.Layout.Label is { Levels: [var first, ..] } label)
                throw Refusal($"The loss {Name} needs numbers, but the labels in column '{label.Name}' are text, such as '{first}'.");

            if (Use == LabelUse.Counts && double.IsFinite(summary.Negative))
            {
                string row = Invariant($"row {summary.Negative + 1} of {data.Rows}");
                throw Refusal($"The loss {Name} needs labels from 0 up, but {row} has a negative one.");
            }

            return [];
        }

        var found = LabelCensus.Whole(data.Census).Keys;
        double[] classes = data.Classes is null
            ? [.. found]
            : [.. data.Classes.Select(static label => label.To<T>().ToDouble()).Distinct().Order()];
        if (found.Except(classes).Any())
            throw Refusal($"The rows have labels that are not among the classes given: {List(found.Except(classes))}.");

        if (classes.Length < 2)
            throw Refusal($"Every row has the label {List(classes)}. A classifier needs two classes.");

        if (classes.Length > 2 && Use == LabelUse.TwoClasses)
        {
            throw Refusal(
                $"The loss {Name} needs two classes, but the labels have {classes.Length}: {List(classes)}. "
                + "Use the loss softmax for several classes, or the loss squared for numbers.");
        }

        return classes;

        ArgumentException Refusal(string message) => new(message, nameof(data));

        string List(IEnumerable<double> labels) =>
            string.Join(", ", labels.Take(MostLabelsShown).Select(data.Layout.LabelText))
            + (labels.Skip(MostLabelsShown).Any() ? ", …" : "");
    }

    public LocalSum<T> Sum(Dataset<T> rows, SumShape shape, double[] classes)
    {
        T[]? weights = rows.WeightArray is null ? null : new T[rows.Rows];
        Vectors.Scale<T>(rows.Weights, 1 / shape.MeanWeight, weights);
        T[] targets = Targets(rows.LabelArray, classes);
        var terms = new RowTerms<T>(rows.Features, Kernel, targets, weights, shape.HasIntercept, 1.0 / shape.Rows);
        return Use == LabelUse.Classes ? new SoftmaxSum<T>(terms, classes.Length) : new ScalarSum<T>(terms);
    }

    /// <summary>Signs for two classes, and each class's number for more.</summary>
    private T[] Targets(T[] labels, double[] classes)
    {
        if (classes is [] || (Use == LabelUse.TwoClasses && classes is [-1, 1]))
            return labels;

        T[] targets = PinnedArray.Allocate<T>(labels.Length);
        for (int row = 0; row < labels.Length; row++)
        {
            double label = labels[row].ToDouble();
            int target = Use == LabelUse.Classes ? Array.BinarySearch(classes, label) : (label == classes[1] ? 1 : -1);
            targets[row] = T.CreateTruncating(target);
        }

        return targets;
    }
}
