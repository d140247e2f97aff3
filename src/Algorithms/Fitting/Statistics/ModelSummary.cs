using System.Text;
using static System.FormattableString;

namespace Composable;

/// <summary>What a fitted linear model says about its data, and how sure that is.</summary>
public sealed class ModelSummary
{
    internal ModelSummary(ModelMetrics? training, IReadOnlyList<Coefficient> coefficients, IReadOnlyList<string> notes) =>
        (Training, Coefficients, Notes) = (training, coefficients, notes);

    /// <summary>The fit's quality on its own rows. Null if they are streamed or distributed.</summary>
    public ModelMetrics? Training { get; }

    /// <summary>
    /// The intercept and the weights, with standard errors and intervals where the theory holds. With those, the weights of a text
    /// column's levels are shifted to sum to 0, and so are those of a feature over the classes of softmax. That changes no prediction.
    /// </summary>
    public IReadOnlyList<Coefficient> Coefficients { get; }

    /// <summary>Sentences on how to read the figures, and on why any are absent.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The quality, a line for each coefficient, and the notes.</summary>
    public override string ToString()
    {
        var text = new StringBuilder().AppendLine(Training?.ToString());
        foreach (var each in Coefficients)
        {
            text.Append(Invariant($"{(each.Class is null ? "" : each.Class + ": ")}{each.Name} = {each.Value:G6}"));
            if (each.StandardError is { } error)
                text.Append(Invariant($" ± {error:G6}, from {each.Lower:G6} to {each.Upper:G6}"));

            text.AppendLine();
        }

        return text.AppendJoin(Environment.NewLine, Notes).ToString().Trim();
    }
}
