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
    public static LossKind<T> Of<TLoss>(string name, LabelUse use, TLoss loss, RowModel<T> model)
        where TLoss : struct, ILoss => new(name, use, new LossKernel<T, TLoss>(loss) { IsTame = model is not CustomRows<T> }, model);

    /// <summary>Checks the labels, and returns the classes among them in rising order.</summary>
    public double[] FindClasses(DataSource<T> data, RowSummary summary)
    {
        if (Use is LabelUse.Numbers or LabelUse.Counts)
        {
            return data.Layout.Label is { Levels: [var first, ..] } label ? throw new ArgumentException($"The loss {Name} needs numbers, but the labels in column '{label.Name}' are text, such as '{first}'.", nameof(data))
                : Use == LabelUse.Counts && double.IsFinite(summary.Negative) ? throw new ArgumentException(Invariant($"The loss {Name} needs labels from 0 up, but row {summary.Negative + 1} of {data.Rows} has a negative one."), nameof(data))
                : [];
        }

        var found = LabelCensus.Whole(data.Census).Keys;
        double[] classes = data.Classes is null ? [.. found] : [.. data.Classes.Select(static label => label.To<T>().ToDouble()).Distinct().Order()];
        string List(IEnumerable<double> labels) => string.Join(", ", labels.Take(6).Select(data.Layout.LabelText)) + (labels.Skip(6).Any() ? ", …" : "");
        return found.Except(classes).Any() ? throw new ArgumentException($"The rows have labels that are not among the classes given: {List(found.Except(classes))}.", nameof(data))
            : classes.Length < 2 ? throw new ArgumentException($"Every row has the label {List(classes)}. A classifier needs two classes.", nameof(data))
            : classes.Length > 2 && Use == LabelUse.TwoClasses ? throw new ArgumentException(
                $"The loss {Name} needs two classes, but the labels have {classes.Length}: {List(classes)}. Use the loss softmax for several classes, or the loss squared for numbers.", nameof(data))
            : classes;
    }

    public LocalSum<T> Sum(Dataset<T> rows, SumShape shape, double[] classes)
    {
        T[]? weights = rows.WeightArray is null ? null : new T[rows.Rows];
        Vectors.Scale<T>(rows.Weights, 1 / shape.MeanWeight, weights);
        var terms = new RowTerms<T>(rows.Features, Kernel, Targets(rows.LabelArray, classes), weights, shape.HasIntercept, 1.0 / shape.Rows);
        return Use == LabelUse.Classes ? new SoftmaxSum<T>(terms, classes.Length) : new ScalarSum<T>(terms);
    }

    /// <summary>Signs for two classes, and each class's number for more.</summary>
    private T[] Targets(T[] labels, double[] classes)
    {
        if (classes is [] || (Use == LabelUse.TwoClasses && classes is [-1, 1]))
            return labels;

        T[] targets = PinnedArray.Allocate<T>(labels.Length);
        for (int row = 0; row < labels.Length; row++)
            targets[row] = T.CreateTruncating(Use == LabelUse.Classes ? Array.BinarySearch(classes, labels[row].ToDouble()) : labels[row].ToDouble() == classes[1] ? 1 : -1);

        return targets;
    }
}
