namespace Composable;

/// <summary>
/// The curvature of a <see cref="LinearLikelihood{T}"/> at a point, as the QR factor of its weighted rows. Unlike the Hessian itself, that
/// keeps its digits on nearly dependent columns.
/// </summary>
internal sealed class LinearInformation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A step that promises less than this is under a millionth of a standard error.</summary>
    private const double SettledFall = 1e-13;

    /// <summary>A value may rise by this share for rounding alone.</summary>
    private const double ValueNoise = 1e-12;

    /// <summary>A step is halved at most so often.</summary>
    private const int MostHalvings = 20;

    private readonly LinearLikelihood<T> _likelihood;
    private readonly Contrasts _contrasts;
    private readonly double[] _gradient;

    public LinearInformation(LinearLikelihood<T> likelihood, Contrasts contrasts, double[] point)
    {
        (_likelihood, _contrasts, Point, _gradient) = (likelihood, contrasts, point, new double[point.Length]);
        var rows = new RowTriangle(point.Length);
        Loss = likelihood.Visit(point, Add);
        Value = Loss;

        // The penalty is a row for each weight, which observes it to be 0.
        for (int variable = 0; likelihood.PriorPrecision > 0 && variable < point.Length; variable++)
        {
            if (likelihood.IsIntercept(variable))
                continue;

            double[] row = new double[point.Length];
            row[variable] = 1;
            Add(row, likelihood.PriorPrecision, point[variable], 1);
            Value += likelihood.PriorPrecision * point[variable] * point[variable] / 2;
        }

        Inverse = FactorInverse.OfTriangle(rows.Finish(), rows.Norms());

        void Add(double[] row, double weight, double slope, double curvature)
        {
            contrasts.Reduce(row);
            Vectors.AddScaled<double>(_gradient, weight * slope, row);
            rows.Add(row, Math.Sqrt(weight * curvature));
        }
    }

    public double[] Point { get; }

    public FactorInverse Inverse { get; }

    /// <summary>The weighted sum of the losses, without the penalty. For least squares, half that of the squared residuals.</summary>
    public double Loss { get; }

    /// <summary>The same with the penalty.</summary>
    public double Value { get; }

    /// <summary>Newton's step and the fall that it promises. With a held variable, it is the best step that takes that to its value.</summary>
    public (double[] Move, double Fall) Step((int Variable, double Value)? held = null)
    {
        double[] move = Array.ConvertAll(Inverse.Solve(_gradient), static share => -share);
        if (held is var (variable, value))
        {
            double[] slopes = new double[move.Length];
            slopes[variable] = 1;
            _contrasts.Reduce(slopes);
            double[] along = Inverse.Solve(slopes);
            double missing = value - Point[variable] - Vectors.Dot<double>(slopes, move);
            Vectors.AddScaled<double>(move, missing / Vectors.Dot<double>(slopes, along), along);
        }

        double fall = -Vectors.Dot<double>(_gradient, move) / 2;
        _contrasts.Complete(move);
        return (move, fall);
    }

    public LinearInformation<T> Moved(double[] move, double share = 1) =>
        new(_likelihood, _contrasts, [.. Point.Zip(move, (value, step) => value + (share * step))]);

    /// <summary>Takes as much of a step as lowers the value. Null if there is nothing left to gain.</summary>
    public LinearInformation<T>? Improved((double[] Move, double Fall) step)
    {
        for (int halvings = 0; halvings < MostHalvings && step.Fall > SettledFall; halvings++)
        {
            var next = Moved(step.Move, Math.ScaleB(1, -halvings));
            if (next.Value <= Value + (ValueNoise * Math.Abs(Value)))
                return next;
        }

        return null;
    }

    /// <summary>The triangle of the rows' gradients, in the factor's variables.</summary>
    public RowTriangle Gradients(WeightKind kind)
    {
        var rows = new RowTriangle(Point.Length);
        _likelihood.Visit(Point, (row, weight, slope, _) =>
        {
            if (slope == 0)
                return;

            _contrasts.Reduce(row);
            rows.Add(row, slope * (kind == WeightKind.Repeats ? Math.Sqrt(weight) : weight));
        });
        return rows;
    }
}
