namespace Composable;

/// <summary>A fitted linear model, in the data's own units.</summary>
public sealed partial class LinearModel
{
    private readonly double[] _classes;
    private readonly double[][] _weights;
    private readonly double[] _intercepts;

    internal LinearModel(string loss, double[] classes, double[][] weights, double[] intercepts, DataLayout layout)
    {
        _classes = classes;
        _weights = weights;
        _intercepts = intercepts;
        Loss = loss;
        Weights = [.. weights.Select(static row => row.AsReadOnly())];
        Intercepts = intercepts.AsReadOnly();
        Layout = layout;
    }

    /// <summary>The name of the loss that it was fitted with.</summary>
    public string Loss { get; }

    /// <summary>A classifier's labels in rising order. Of two, the later is the positive class. Empty for regression.</summary>
    public IReadOnlyList<double> Classes => _classes.AsReadOnly();

    /// <summary>A row of weights for each output, with a weight for each feature. Only softmax has more than one row.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Weights { get; }

    /// <summary>An intercept for each output; 0 if none was fitted.</summary>
    public IReadOnlyList<double> Intercepts { get; }

    /// <summary>The number of features.</summary>
    public int Features => _weights[0].Length;

    /// <summary>How the training data came from its file.</summary>
    public DataLayout Layout { get; }

    /// <summary>Whether the loss gives probabilities: logistic and softmax do.</summary>
    public bool HasProbabilities => Loss is LossNames.Logistic or LossNames.Softmax;

    /// <summary>The intercepts and then the weights, by name and in the features' order.</summary>
    /// <param name="most">If there are more weights than this, only so many are given, from the largest in size down.</param>
    public IReadOnlyList<Coefficient> Coefficients(int most = int.MaxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(most);
        var names = new FeatureNames(Layout);
        var all = Enumerable.Range(0, _weights.Length)
            .SelectMany(_ => Enumerable.Range(0, Features), static (output, feature) => (output, feature));
        var chosen = (long)_weights.Length * Features <= most ? all : Largest(all, most);
        return
        [
            .. _intercepts.Select((intercept, output) => new Coefficient(FeatureNames.Intercept, ClassOf(output), intercept)),
            .. chosen.Select(at => new Coefficient(names[at.feature], ClassOf(at.output), _weights[at.output][at.feature])),
        ];
    }

    /// <summary>The outputs w·x + b: for each output, one for each row.</summary>
    /// <param name="rows">The features. Those that a narrower matrix lacks are 0, and those beyond the model's are ignored.</param>
    public double[][] Margins<T>(DataMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        T[] weights = new T[rows.Columns], products = new T[rows.Rows];
        return [.. _weights.Select((row, output) =>
        {
            var shared = row.AsSpan(0, Math.Min(row.Length, weights.Length));
            System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, T>(shared, weights);
            rows.Multiply(weights, products);
            return Array.ConvertAll(products, product => product.ToDouble() + Intercepts[output]);
        })];
    }

    /// <summary>The label that the model gives each row: the likeliest class, or the expected value.</summary>
    /// <inheritdoc cref="Margins"/>
    public double[] Predict<T>(DataMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T> => Predict(Margins(rows));

    /// <summary>For each row, the probability of each of <see cref="Classes"/>.</summary>
    /// <inheritdoc cref="Margins"/>
    /// <exception cref="InvalidOperationException">The loss gives no probabilities.</exception>
    public double[][] PredictProbabilities<T>(DataMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckProbabilities();
        double[][] margins = Margins(rows);
        return [.. Enumerable.Range(0, rows.Rows).Select(row => Array.ConvertAll(LogProbabilities(margins, row), Math.Exp))];
    }

    /// <summary>How well the model predicts the labels of some rows, by their weights.</summary>
    /// <remarks>A label that is none of a classifier's classes counts as wrong. If all are such, every figure is null.</remarks>
    /// <exception cref="ArgumentException">The rows have no labels.</exception>
    public ModelMetrics Score<T>(Dataset<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        return data.Summary.Weight > 0
            ? new Scoring<T>(this, data).Metrics()
            : throw new ArgumentException("The data has no rows with any weight.", nameof(data));
    }

    internal static double[] LogProbabilities(double[][] margins, int row)
    {
        double[] outputs = margins is [var only] ? [0, only[row]] : Array.ConvertAll(margins, each => each[row]);
        double top = outputs.Max(), total = Math.Log(outputs.Sum(output => Math.Exp(output - top)));
        return Array.ConvertAll(outputs, output => output - top - total);
    }

    /// <summary>For softmax, the name of an output's class.</summary>
    internal string? ClassOf(int output) => _weights.Length > 1 ? Layout.LabelText(_classes[output]) : null;

    internal double[] Predict(double[][] margins)
    {
        if (margins is [var only])
            return Array.ConvertAll(only, LabelOf);

        int Likeliest(int row)
        {
            int best = 0;
            for (int output = 1; output < margins.Length; output++)
                best = margins[output][row] > margins[best][row] ? output : best;

            return best;
        }

        return [.. Enumerable.Range(0, margins[0].Length).Select(row => _classes[Likeliest(row)])];
    }

    private List<(int output, int feature)> Largest(IEnumerable<(int output, int feature)> places, int count)
    {
        double Size((int output, int feature) place) => Math.Abs(_weights[place.output][place.feature]);
        var kept = new PriorityQueue<(int output, int feature), double>();
        foreach (var place in places)
        {
            if (kept.Count < count)
                kept.Enqueue(place, Size(place));
            else
                kept.EnqueueDequeue(place, Size(place));
        }

        return [.. kept.UnorderedItems.Select(static item => item.Element).OrderByDescending(Size).ThenBy(static place => place)];
    }

    private void CheckProbabilities()
    {
        if (!HasProbabilities)
            throw new InvalidOperationException($"A model with the loss {Loss} gives no probabilities. Logistic and softmax do.");
    }

    private double LabelOf(double margin)
    {
        if (_classes.Length > 0)
            return _classes[margin > 0 ? 1 : 0];

        return Loss == LossNames.Poisson ? Math.Exp(margin) : margin;
    }
}
