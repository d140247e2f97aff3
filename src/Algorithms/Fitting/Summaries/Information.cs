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
    private int _rowsInTile;

    public Information(LinearProblem<T> problem, Dataset<T> data, LevelContrasts contrasts, double[] point)
    {
        _size = point.Length;
        (_triangle, _factor, _tile) = (new double[_size * _size], new double[_size * _size], new double[TileRows * _size]);
        (_gradient, _norms, _order) = (new double[_size], new double[_size], [.. Enumerable.Range(0, _size)]);
        AddData(problem, data, contrasts, point);
        AddPrior(problem, data, contrasts, point);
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
        for (int i = 0; i < Rank; i++)
        {
            move[i] /= Line(i)[0];
            Vectors.AddScaled<double>(move.AsSpan(i + 1), -move[i], Line(i)[1..]);
        }

        double fall = Vectors.Dot<double>(move, move) / 2;
        for (int i = Rank - 1; i >= 0; i--)
        {
            move[i] = (move[i] - Vectors.Dot<double>(Line(i)[1..], move.AsSpan(i + 1))) / Line(i)[0];
            point[_order[i]] -= move[i] / _norms[_order[i]];
        }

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

    /// <summary>A row of the factor's square part, from the diagonal on.</summary>
    private Span<double> Line(int i) => _factor.AsSpan(i * (_size + 1), Rank - i);

    private void AddData(LinearProblem<T> problem, Dataset<T> data, LevelContrasts contrasts, double[] point)
    {
        T[] features = new T[data.Columns];
        double[] row = new double[_size];
        double? positive = problem.Classes is [_, var second] ? second : null;
        for (int index = 0; index < data.Rows; index++)
        {
            double weight = data.WeightArray?[index].ToDouble() ?? 1, label = data.Labels[index].ToDouble();
            if (weight == 0)
                continue;

            data.Features.CopyRow(index, features);
            System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<T, double>(features, row);
            row.AsSpan(features.Length).Fill(1);
            contrasts.Reduce(row);
            double target = positive is null ? label : label == positive ? 1 : -1;
            var (value, slope, curvature) = Term(problem.LossName, Vectors.Dot<double>(row, point), target);
            Loss += weight * value;
            Add(row, weight * slope, weight * curvature);
        }
    }

    /// <summary>The penalty is a row for each weight, which observes it to be 0.</summary>
    private void AddPrior(LinearProblem<T> problem, Dataset<T> data, LevelContrasts contrasts, double[] point)
    {
        double precision = problem.L2 * data.Summary.Weight / (problem.LossName == LossNames.Squared ? 2 : 1);
        double[] row = new double[_size];
        for (int column = 0; precision > 0 && column < data.Columns; column++)
        {
            Array.Clear(row);
            row[column] = 1;
            contrasts.Reduce(row);
            Add(row, precision * Vectors.Dot<double>(row, point), precision);
        }
    }

    private void Add(double[] row, double slope, double curvature)
    {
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
