using static System.FormattableString;

namespace Composable;

/// <summary>
/// LIBLINEAR's model format: a header, then a line for each feature and last for a constant feature, with a weight for each output.
/// </summary>
internal static class LiblinearWriter
{
    public static void Write(LinearModel model, TextWriter writer)
    {
        if (model.Loss == LossNames.Poisson)
        {
            throw new NotSupportedException(
                "LIBLINEAR has no Poisson regression, and would predict the logarithms of this model's counts.");
        }

        if (model.Classes.Any(static label => label != (int)label))
            throw new NotSupportedException("LIBLINEAR's classes are whole numbers, and this model's are not.");

        // With two classes there is one output, which is positive for the class that is listed first. Of the solvers with an
        // output for each class, Crammer and Singer's is the one that does not claim one-against-the-rest probabilities.
        int classes = model.Classes.Count;
        string solver = classes switch
        {
            0 => "L2R_L2LOSS_SVR",
            > 2 => "MCSVM_CS",
            _ => model.HasProbabilities ? "L2R_LR" : "L2R_L2LOSS_SVC",
        };
        writer.WriteLine($"solver_type {solver}");
        writer.WriteLine(Invariant($"nr_class {Math.Max(2, classes)}"));
        if (classes > 0)
        {
            var labels = classes == 2 ? model.Classes.Reverse() : model.Classes;
            writer.WriteLine("label" + string.Concat(labels.Select(static label => Invariant($" {(int)label}"))));
        }

        writer.WriteLine(Invariant($"nr_feature {model.Features}\nbias 1\nw"));
        for (int feature = 0; feature <= model.Features; feature++)
        {
            double[] weights = [.. model.Weights.Select((row, output) => feature < row.Count ? row[feature] : model.Intercepts[output])];
            double[] written = weights is [var negative, var positive] ? [positive - negative] : weights;
            writer.WriteLine(string.Join(' ', written.Select(static weight => Invariant($"{weight}"))));
        }
    }
}
