using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The curvature of a linear model's negative log-likelihood at a point, as the QR factor of its weighted rows. Unlike the Hessian
/// itself, that keeps its digits on nearly dependent columns. For least squares the likelihood is that of noise with variance 1.
/// </summary>
internal sealed class Information<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>So many rows are added to the factor at a time.</summary>
    private const int TileRows = 128;

    private readonly int _size;
    private readonly double[] _triangle;
    private readonly double[] _tile;
    private readonly double[] _gradient;
    private readonly double[] _norms;
    private readonly double[] _factor;
    private readonly int[] _order;
    private readonly Contrasts _contrasts;
    private int _rowsInTile;

    public Information(LinearProblem<T> problem, Dataset<T> data, Contrasts contrasts, double[] point)
    {
        _contrasts = contrasts;
        _size = point.Length;
        _triangle = new double[_size * _size];
        _factor = new double[_size * _size];
        _tile = new double[TileRows * _size];
        _gradient = new double[_size];
        _norms = new double[_size];
        _order = [.. Enumerable.Range(0, _size)];
        AddData(problem, data, point);
        AddPrior(problem, data, point);
        Flush();
        Householder.ColumnNorms(_triangle, _norms);
        Rank = PivotedQr.Factor(_triangle, _norms, _order, _factor, new double[_factor.Length]);
    }

    /// <summary>The number of independent variables.</summary>
    public int Rank { get; }

    /// <summary>The weighted sum of the losses, without the penalty. For least squares, half that of the squared residuals.</summary>
    public double Loss { get; private set; }

    /// <summary>Takes Newton's step, and returns the fall in the objective that it promises.</summary>
    public double Step(double[] point)
    {
        double[] move = [.. _order[..Rank].Select(j => _gradient[j] / _norms[j])];
        Substitution.UpperTransposed<double>(_factor, _size, move);
        double fall = Vectors.Dot<double>(move, move) / 2;
        Substitution.Upper<double>(_factor, _size, Rank, move);
        for (int i = 0; i < Rank; i++)
            point[_order[i]] -= move[i] / _norms[_order[i]];

        _contrasts.Complete(point);
        return fall;
    }

    public double[,] Covariance(double noise) =>
        new FactorInverse(_factor, _order, Rank).Covariance(_norms, noise, leastShare: static rowNorm => PivotedQr.LeastPivot * rowNorm);

    private static (double Value, double Slope, double Curvature) Term(string loss, double z, double y)
    {
        if (loss == LossNames.Squared)
            return ((z - y) * (z - y) / 2, z - y, 1);
        if (loss == LossNames.Poisson)
            return (PoissonLoss.Value(z, y), Math.Exp(z) - y, Math.Exp(z));

        double small = Math.Exp(-Math.Abs(z)), wrong = (y * z > 0 ? small : 1) / (1 + small);
        return (Math.Max(0, -y * z) + Math.Log(1 + small), -y * wrong, small / ((1 + small) * (1 + small)));
    }

    private void AddData(LinearProblem<T> problem, Dataset<T> data, double[] point)
    {
        T[] stored = new T[data.Columns];
        double[] features = new double[data.Columns + (problem.HasIntercept ? 1 : 0)], row = new double[_size];
        double[] classes = [.. problem.Classes];
        Array.Fill(features, 1);
        for (int index = 0; index < data.Rows; index++)
        {
            double weight = data.WeightArray?[index].ToDouble() ?? 1, label = data.Labels[index].ToDouble();
            if (weight == 0)
                continue;

            data.Features.CopyRow(index, stored);
            TensorPrimitives.ConvertTruncating<T, double>(stored, features);
            if (problem.LossName == LossNames.Softmax)
            {
                AddSoftmax(features, Array.IndexOf(classes, label), weight, point, row);
                continue;
            }

            double target = classes.Length == 0 ? label : label == classes[1] ? 1 : -1;
            var (value, slope, curvature) = Term(problem.LossName, Vectors.Dot<double>(features, point), target);
            Loss += weight * value;
            features.CopyTo(row, 0);
            Add(row, weight * slope, weight * curvature);
        }
    }

    /// <summary>With rₖ = (eₖ − p) ⊗ x, a row's Hessian is Σ pₖ·rₖrₖᵀ, and its gradient is −rₖ for its own class k.</summary>
    private void AddSoftmax(double[] features, int own, double weight, double[] point, double[] row)
    {
        int width = features.Length;
        double[] chances = new double[_size / width];
        for (int output = 0; output < chances.Length; output++)
            chances[output] = Vectors.Dot<double>(features, point.AsSpan(output * width, width));

        LinearModel.ToProbabilities(chances);
        Loss -= weight * Math.Log(chances[own]);
        for (int drawn = 0; drawn < chances.Length; drawn++)
        {
            for (int output = 0; output < chances.Length; output++)
                TensorPrimitives.Multiply(features, (output == drawn ? 1 : 0) - chances[output], row.AsSpan(output * width, width));

            Add(row, drawn == own ? -weight : 0, weight * chances[drawn]);
        }
    }

    /// <summary>The penalty is a row for each weight, which observes it to be 0.</summary>
    private void AddPrior(LinearProblem<T> problem, Dataset<T> data, double[] point)
    {
        double precision = problem.L2 * data.Summary.Weight / (problem.LossName == LossNames.Squared ? 2 : 1);
        double[] row = new double[_size];
        for (int variable = 0; precision > 0 && variable < _size; variable++)
        {
            bool isIntercept = problem.HasIntercept && variable % (data.Columns + 1) == data.Columns;
            if (isIntercept)
                continue;

            Array.Clear(row);
            row[variable] = 1;
            Add(row, precision * point[variable], precision);
        }
    }

    /// <summary>Adds slope·r to the gradient and curvature·rrᵀ to the Hessian. The row is overwritten.</summary>
    private void Add(double[] row, double slope, double curvature)
    {
        _contrasts.Reduce(row);
        Vectors.AddScaled<double>(_gradient, slope, row);
        double root = Math.Sqrt(curvature);
        for (int j = 0; j < _size; j++)
            _tile[(j * TileRows) + _rowsInTile] = root * row[j];

        if (++_rowsInTile == TileRows)
            Flush();
    }

    private void Flush()
    {
        Householder.Absorb(_triangle, _size, _tile, TileRows);
        Array.Clear(_tile);
        _rowsInTile = 0;
    }
}
