using System.CommandLine;

namespace Composable.Cli;

/// <summary>The flags that say which objective is minimised.</summary>
internal sealed class ProblemFlags
{
    private readonly Option<string?> _loss = Flags.OptionalChoice(
        "--loss",
        "The loss, which by default follows the labels",
        [LossNames.Logistic, LossNames.SquaredHinge, LossNames.Softmax, LossNames.Squared, LossNames.Huber, LossNames.Poisson]);

    private readonly Option<double?> _delta =
        Flags.Positive("--delta", "The error beyond which the Huber loss grows linearly. [default: 1]");
    private readonly Option<bool> _noIntercept = Flags.Switch("--no-intercept", "Fit no intercept.");
    private readonly Option<double?> _lower =
        Flags.Number<double>("--lower", "The least value of every weight.", "a number", static _ => true);
    private readonly Option<double?> _upper =
        Flags.Number<double>("--upper", "The greatest value of every weight.", "a number", static _ => true);
    private readonly Option<string?> _classWeight =
        new("--class-weight") { Description = "Weights of classes, as yes=3,no=1, or 'balanced'.", HelpName = "LIST" };

    public Option<double?> L2 { get; } =
        Flags.NonNegative("--l2", "The factor of half the squared norm of the weights. [default: 1 over the rows' total weight]");

    public Option<double?> L1 { get; } = Flags.NonNegative("--l1", "The factor of the sum of the weights' absolute values. [default: 0]");

    public Option<string?> WeightFile { get; } = Flags.File("--weight-file", "A file with a weight for each row, one a line.");

    public IEnumerable<Option> All => [_loss, _delta, L2, L1, _noIntercept, _lower, _upper, _classWeight, WeightFile];

    /// <summary>Refuses what needs no data to tell.</summary>
    public void Check(ParseResult parsed)
    {
        string? loss = parsed.GetValue(_loss);
        if (parsed.GetValue(_delta) is not null && loss != LossNames.Huber)
            throw new ArgumentException($"--delta belongs to --loss huber, and the loss is {loss ?? "not given"}.");
        if (parsed.GetValue(_classWeight) is not null && loss is LossNames.Squared or LossNames.Huber or LossNames.Poisson)
        {
            throw new ArgumentException(
                $"--class-weight is for classifiers, and the loss is {loss}. --weight and --weight-file weigh rows.");
        }

        if (parsed.GetValue(_lower) > parsed.GetValue(_upper))
        {
            throw new ArgumentException(
                $"The bounds are crossed: --lower {parsed.GetValue(_lower)} is above --upper {parsed.GetValue(_upper)}.");
        }
    }

    public DataSource<double> WeighRows(ParseResult parsed, DataSource<double> data, InputTexts texts) =>
        parsed.GetValue(WeightFile) is { } file ? Weighting.FromFile((Dataset<double>)data, file, texts) : data;

    /// <summary>Null if the flags leave it to the labels.</summary>
    public bool? WantsClasses(ParseResult parsed) => parsed.GetValue(_loss) switch
    {
        null => parsed.GetValue(_classWeight) is null ? null : true,
        var loss => loss is LossNames.Logistic or LossNames.SquaredHinge or LossNames.Softmax,
    };

    public string Loss(ParseResult parsed, DataSource<double> data, string name, LabelAdvice? labelAdvice, Terminal terminal) =>
        parsed.GetValue(_loss) ?? LossFlag.Choose(data, WantsClasses(parsed) == true, name, labelAdvice, terminal);

    public LinearProblem<double> Create(ParseResult parsed, DataSource<double> data, string loss, string name, LabelAdvice? labelAdvice)
    {
        bool hasClassWeights = parsed.GetValue(_classWeight) is not null;
        if (hasClassWeights && loss == LossNames.Squared)
        {
            throw new ArgumentException(
                $"--class-weight is for classifiers, and the labels of {name} are amounts. If they are classes, use --loss softmax.");
        }

        if (hasClassWeights)
            data = Faults.Blame(name, () => Weighting.ByClass(data, parsed.GetValue(_classWeight)!));

        var (l2, l1, intercept) = (parsed.GetValue(L2), parsed.GetValue(L1) ?? 0, !parsed.GetValue(_noIntercept));
        LinearProblem<double> Make() => loss switch
        {
            LossNames.SquaredHinge => LinearProblem.SquaredHinge(data, l2, l1, intercept),
            LossNames.Softmax => LinearProblem.Softmax(data, l2, l1, intercept),
            LossNames.Squared => LinearProblem.Squared(data, l2, l1, intercept),
            LossNames.Huber => LinearProblem.Huber(data, l2, l1, intercept, parsed.GetValue(_delta) ?? 1),
            LossNames.Poisson => LinearProblem.Poisson(data, l2, l1, intercept),
            _ => LinearProblem.Logistic(data, l2, l1, intercept),
        };
        try
        {
            return Faults.Blame(name, Make, labelAdvice?.Text);
        }
        catch (ArgumentException fault) when (parsed.GetValue(_delta) is null)
        {
            var remedies = LossFlag.Alternatives(data, loss).Where(remedy => !hasClassWeights || remedy[1] != LossNames.Squared);
            throw new MendableException(fault.Message, [.. remedies]);
        }
    }

    public Bounds? Bounds(ParseResult parsed, LinearProblem<double> problem)
    {
        double? lower = parsed.GetValue(_lower);
        double? upper = parsed.GetValue(_upper);
        return lower is null && upper is null
            ? null
            : problem.WeightBounds(lower ?? double.NegativeInfinity, upper ?? double.PositiveInfinity);
    }
}
