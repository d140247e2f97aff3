namespace Composable;

/// <summary>Bounds vᵀ∇²f⁻¹v from above: with the intercepts eliminated, the rest of the Hessian is at least l2·I.</summary>
internal sealed class PenaltyBound<T>(SumShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _diagonal = PinnedArray.Allocate<T>(2L * shape.Dimension);
    private readonly double[] _couplings = new double[shape.Outputs];
    private readonly double[] _intercepts = new double[shape is { Outputs: > 1, HasIntercept: true } ? shape.Outputs * (shape.Outputs + 1) : 0];
    private readonly T[] _vectors = new T[shape is { Outputs: > 1, HasIntercept: true } ? 2 * shape.Dimension : 0];

    public double Passes { get; set; }

    public DiagonalModel<T> Diagonal(double? shiftCurvature = null) => new(_diagonal, _couplings, shape.HasIntercept, shiftCurvature);

    public void Prepare(LinearProblem<T> problem, ReadOnlySpan<T> point)
    {
        Diagonal().Refresh(ref problem, point, default);
        Passes++;
        if (_intercepts.Length == 0)
            return;

        problem.Sum.InterceptHessian(point, _intercepts.AsSpan(..^shape.Outputs));
        SmallCholesky.Factor(_intercepts, shape.Outputs, 1e3 * Precision<T>.Epsilon);
        Passes++;
    }

    /// <summary>Whether the bound is at most <paramref name="limit"/>.</summary>
    public bool IsWithin(LinearProblem<T> problem, ReadOnlySpan<T> point, ReadOnlySpan<T> vector, double limit)
    {
        bool Allows(double squares, double rest) => (squares == 0 ? 0 : squares / problem.L2) + rest <= limit;
        if (!shape.HasIntercept)
            return Allows(Vectors.Dot(vector, vector), 0);
        if (shape.Outputs > 1)
            return Allows(0.25 * problem.WeightProduct(vector, vector), 0) && EliminateIntercepts(problem, point, vector) is var (left, part) && Allows(left, part);

        double last = vector[^1].ToDouble(), sum = 0;
        var centres = Diagonal().Means;
        for (int j = 0; j < shape.Columns; j++)
            sum += (vector[j].ToDouble() - (last * centres[j].ToDouble())) is var centred ? centred * centred : 0;

        return Allows(sum, last * last * Diagonal().Inverses[^1].ToDouble());
    }

    /// <summary>Takes Newton's step in the intercepts alone, which costs a pass. Returns the squares of what is left of the vector, and the step's decrement.</summary>
    private (double Squares, double Decrement) EliminateIntercepts(LinearProblem<T> problem, ReadOnlySpan<T> point, ReadOnlySpan<T> vector)
    {
        Span<T> step = _vectors.AsSpan(0, shape.Dimension), rest = _vectors.AsSpan(shape.Dimension);
        var solved = _intercepts.AsSpan(^shape.Outputs);
        for (int output = 0; output < shape.Outputs; output++)
            solved[output] = vector[(output * shape.Width) + shape.Columns].ToDouble();

        SmallCholesky.Solve(_intercepts, solved);
        for (int output = 0; output < shape.Outputs; output++)
            step[(output * shape.Width) + shape.Columns] = solved[output].To<T>();

        problem.MultiplyHessian(point, default, step, rest);
        Vectors.Subtract<T>(vector, rest, rest);
        Passes++;

        // What the step leaves of the intercepts' own slopes is rounding, unless one is on a bound or has no curvature.
        for (int at = shape.Columns; at < rest.Length; at += shape.Width)
        {
            if (Math.Abs(rest[at].ToDouble()) > 100 * Precision<T>.Epsilon)
                return (double.PositiveInfinity, 0);
        }

        return (problem.WeightProduct(rest, rest), Vectors.Dot<T>(vector, step));
    }
}
