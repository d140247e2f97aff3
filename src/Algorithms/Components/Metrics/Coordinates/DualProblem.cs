using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The dual of a linear model with <see cref="IQuadraticRows{T}"/> and an L2 penalty. With a variable α for each row and
/// w = Σ αᵢxᵢ, it is −l2·(½‖w‖² + Σ ½·n·l2·αᵢ²/curvatureᵢ − αᵢ·targetᵢ), and none of its values is above the minimum. An intercept
/// also asks for Σ αᵢ = 0, which the method of multipliers brings about.
/// </summary>
internal struct DualProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The intercept's feature has this share of a mean row's squared norm. More would slow coordinate descent down.</summary>
    private const double InterceptShare = 0.1;

    /// <summary>Neighbouring rows are compared in about so many places, and count as unlike below this mean squared correlation.</summary>
    private const int LikenessSamples = 64;
    private const double MostLikeness = 0.02;

    private readonly IQuadraticRows<T> _rows;
    private readonly FaceProducts<T, RowFactor<T>> _products;
    private readonly Buffer<double> _values;
    private readonly double _passCost;
    private CoordinateModel<T, RowFactor<T>> _model;

    public DualProblem(ref SolverState<T> state, IQuadraticRows<T> rows, double rowCost)
    {
        _rows = rows;
        _passCost = rowCost * rows.Rows;
        _values = state.Reserve<double>(rows.Rows);
        var norms = _values.Span;
        for (int row = 0; row < norms.Length; row++)
            norms[row] = rows.SquaredRowNorm(row).ToDouble();

        double scale = rows.Rows * rows.L2;
        double stiffness = rows.HasIntercept ? InterceptShare * (TensorPrimitives.Average<double>(norms) + scale) : 0;
        var factor = new RowFactor<T>(rows, state.Dimension, rowCost, stiffness);
        _products = new(ref state, factor);
        _model = new(ref state, factor, rows.Rows, mayBeSingular: false);
        _model.Begin(rows.Rows);
        for (int row = 0; row < norms.Length; row++)
        {
            // A row without weight has no range, so its variable stays at 0.
            var term = rows.RowTerm(row);
            double diagonal = term.Curvature > 0 ? scale / term.Curvature : 1;
            _model.Variables[row] = new Coordinate
            {
                Line = row,
                Offset = -term.Target,
                Diagonal = diagonal,
                Curvature = diagonal + norms[row] + stiffness,
                Low = -term.MostSlope / scale,
                High = -term.LeastSlope / scale,
            };
        }

        _model.AreNeighboursUnlike = NeighbourLikeness() < MostLikeness;
        state.CountPasses(1);
    }

    /// <summary>The weights and any intercept that the dual variables give.</summary>
    public readonly ReadOnlySpan<T> Point => _model.Image;

    /// <summary>About the duality gap before the last <see cref="Improve"/>, among the rows that it visited.</summary>
    public readonly double RoughGap => _rows.L2 * _model.Unrest;

    /// <summary>About the dual's value, without a pass.</summary>
    public readonly double RoughValue
    {
        get
        {
            var weights = Point[..^(_rows.HasIntercept ? 1 : 0)];
            double sum = 0.5 * Vectors.Dot(weights, weights);
            foreach (ref readonly var variable in _model.Variables)
                sum += variable.Value * (variable.Offset + (0.5 * variable.Diagonal * variable.Value));

            return Math.Max(0, -_rows.L2 * sum);
        }
    }

    /// <summary>Starts from the rows' slopes at a point, scaled to where the dual is highest.</summary>
    public readonly void StartFrom(ref SolverState<T> state, ReadOnlySpan<T> point)
    {
        var variables = _model.Variables;
        double rise = 0, curvature = 0;
        for (int row = 0; row < variables.Length; row++)
        {
            double value = -_rows.RowSlope(row, _model.Factor.Product(row, point)).ToDouble() / (_rows.Rows * _rows.L2);
            _values[row] = value;
            rise -= value * variables[row].Offset;
            curvature += variables[row].Diagonal * value * value;
        }

        curvature += _products.TakeImage(variables, _values, _passCost);
        state.CountPasses(1);
        double share = Math.Min(1, rise / curvature);
        if (!(share > 0))
            return;

        for (int row = 0; row < variables.Length; row++)
            variables[row].Value = Math.Clamp(share * _values[row], variables[row].Low, variables[row].High);

        Vectors.Scale<T>(_products.Image, share, _model.Image);
        if (_rows.HasIntercept)
            _model.Image[^1] = point[^1];
    }

    public void RestoreAll() => _model.RestoreAll();

    /// <summary>Raises the dual by a round of its model, which is cut short if it finds the gap below a target.</summary>
    public void Improve(ref SolverState<T> state, double target)
    {
        // The intercept is the multiplier of Σ α = 0.
        if (_rows.HasIntercept)
        {
            var (positive, negative) = Totals();
            _model.Image[^1] += (_model.Factor.Stiffness * (positive - negative)).To<T>();
        }

        double before = _model.Work;
        _model.Improve(ref state, target / _rows.L2);
        state.CountPasses((_model.Work - before) / _passCost);
    }

    /// <summary>A value that the minimum is not below. It is found afresh, so that no error of the updates enters it.</summary>
    public readonly double LowerBound(ref SolverState<T> state)
    {
        // Shrinking the heavier sign's variables makes their sum 0, and keeps them within their ranges.
        var (positive, negative) = _rows.HasIntercept ? Totals() : (1, 1);
        double positiveShare = positive > negative ? negative / positive : 1, negativeShare = negative > positive ? positive / negative : 1;
        var variables = _model.Variables;
        double sum = 0, sizes = 0, lengths = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            ref readonly var variable = ref variables[k];
            double value = variable.Value * (variable.Value > 0 ? positiveShare : negativeShare);
            _values[k] = value;
            sum += value * (variable.Offset + (0.5 * variable.Diagonal * value));
            sizes += Math.Abs(value * variable.Offset);
            lengths += Math.Abs(value) * Math.Sqrt(variable.Curvature);
        }

        double norm = Math.Sqrt(_products.TakeImage(variables, _values, _passCost));
        state.CountPasses(1);

        // The error of a sum grows like the root of its length.
        double rounding = Precision<T>.Epsilon * (1 + Math.Sqrt(variables.Length));
        double longestNorm = norm + (rounding * lengths);
        return -_rows.L2 * (sum + (rounding * sizes) + (0.5 * longestNorm * longestNorm));
    }

    /// <summary>The mean squared correlation of a row with the next. The image must be 0, and is so again afterwards.</summary>
    private readonly double NeighbourLikeness()
    {
        var variables = _model.Variables;
        int samples = Math.Min(LikenessSamples, variables.Length - 1);
        double sum = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            int row = Parallelism.Boundary(variables.Length - 1, sample, samples);
            _rows.AddRow(row, T.One, _model.Image);
            double product = _rows.RowProduct(row + 1, _model.Image).ToDouble();
            _rows.AddRow(row, -T.One, _model.Image);
            sum += product / variables[row].Curvature * (product / variables[row + 1].Curvature);
        }

        return sum / Math.Max(1, samples);
    }

    private readonly (double Positive, double Negative) Totals()
    {
        double positive = 0, negative = 0;
        foreach (ref readonly var variable in _model.Variables)
        {
            positive += double.MaxNative(variable.Value, 0);
            negative += double.MaxNative(-variable.Value, 0);
        }

        return (positive, negative);
    }
}
