using System.Numerics.Tensors;
using static System.FormattableString;

namespace Composable;

// Predictions for one row. They allocate nothing and change nothing, so any number of threads may share a model.
public sealed partial class LinearModel
{
    /// <summary>The label that the model gives one row. It allocates nothing, and is safe from many threads.</summary>
    /// <exception cref="ArgumentException">There is not one value for each feature, or one is not finite.</exception>
    public double Predict(ReadOnlySpan<double> row) => Predict(Row.Dense(row, Features));

    /// <summary>The label that the model gives one sparse row. It allocates nothing, and is safe from many threads.</summary>
    /// <param name="indices">The features that are not 0, counted from 0 and in any order. Those beyond the model's are ignored.</param>
    /// <param name="values">Their values.</param>
    /// <exception cref="ArgumentException">The lengths differ, an index is negative, or a value is not finite.</exception>
    public double Predict(ReadOnlySpan<int> indices, ReadOnlySpan<double> values) => Predict(Row.Sparse(indices, values));

    /// <summary>Writes the probability of each of <see cref="Classes"/> for one row, without allocating.</summary>
    /// <exception cref="ArgumentException">The row is not valid, or there is not one place for each class.</exception>
    /// <exception cref="InvalidOperationException">The loss gives no probabilities.</exception>
    public void PredictProbabilities(ReadOnlySpan<double> row, Span<double> probabilities) =>
        PredictProbabilities(Row.Dense(row, Features), probabilities);

    /// <summary>Writes the probability of each of <see cref="Classes"/> for one sparse row, without allocating.</summary>
    /// <inheritdoc cref="PredictProbabilities(ReadOnlySpan{double}, Span{double})"/>
    public void PredictProbabilities(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, Span<double> probabilities) =>
        PredictProbabilities(Row.Sparse(indices, values), probabilities);

    /// <summary>Replaces the outputs of softmax by their probabilities.</summary>
    internal static void ToProbabilities(Span<double> outputs)
    {
        double top = TensorPrimitives.Max(outputs);
        foreach (ref double output in outputs)
            output = Math.Exp(output - top);

        TensorPrimitives.Divide(outputs, TensorPrimitives.Sum(outputs), outputs);
    }

    private double Margin(Row row, int output) => row.Dot(_weights[output]) + _intercepts[output];

    private double Predict(Row row)
    {
        double top = Margin(row, 0);
        if (_weights.Length == 1)
            return LabelOf(top);

        int likeliest = 0;
        for (int output = 1; output < _weights.Length; output++)
        {
            double margin = Margin(row, output);
            if (margin > top)
                (likeliest, top) = (output, margin);
        }

        return _classes[likeliest];
    }

    private void PredictProbabilities(Row row, Span<double> probabilities)
    {
        CheckProbabilities();
        if (probabilities.Length != _classes.Length)
            throw new ArgumentException($"There are {_classes.Length} classes but {probabilities.Length} places.", nameof(probabilities));

        // A logistic model has an output for its second class only, and that of the first is 0.
        int firstWithOutput = _classes.Length - _weights.Length;
        probabilities[0] = 0;
        for (int output = 0; output < _weights.Length; output++)
            probabilities[firstWithOutput + output] = Margin(row, output);

        ToProbabilities(probabilities);
    }

    /// <summary>A row that has been checked. It is dense if it has no indices.</summary>
    private readonly ref struct Row
    {
        private readonly ReadOnlySpan<int> _indices;
        private readonly ReadOnlySpan<double> _values;

        private Row(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
        {
            if (DataMatrix.FirstNotFinite(values) is >= 0 and var bad)
                throw new ArgumentException(Invariant($"Values must be finite, but value {bad} is {values[bad]}."), nameof(values));

            _indices = indices;
            _values = values;
        }

        public static Row Dense(ReadOnlySpan<double> row, int features) => row.Length == features
            ? new([], row)
            : throw new ArgumentException($"The model has {features} features, but the row has {row.Length} values.", nameof(row));

        public static Row Sparse(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
        {
            if (indices.Length != values.Length)
                throw new ArgumentException($"There are {indices.Length} indices but {values.Length} values.", nameof(values));

            foreach (int index in indices)
                ArgumentOutOfRangeException.ThrowIfNegative(index, nameof(indices));

            return new(indices, values);
        }

        public double Dot(double[] weights)
        {
            if (_indices.IsEmpty && !_values.IsEmpty)
                return Vectors.Dot<double>(_values, weights);

            double sum = 0;
            for (int entry = 0; entry < _indices.Length; entry++)
                sum += _indices[entry] < weights.Length ? _values[entry] * weights[_indices[entry]] : 0;

            return sum;
        }
    }
}
