using System.Numerics.Tensors;

namespace Composable;

/// <summary>What a model's value is taken to be.</summary>
internal enum LikelihoodForm
{
    /// <summary>A negative log-likelihood, without rows.</summary>
    Objective,

    /// <summary>The mean of its rows' negative log-likelihoods.</summary>
    Sum,

    /// <summary>A mean of squared residuals with normal noise.</summary>
    Squares,

    /// <summary>A mean of residuals under a robust loss, which is no likelihood.</summary>
    Loss,
}

/// <summary>A model at its fitted point, as the negative log-likelihood ℓ = <see cref="Scale"/>·f. For least squares that is Σr²/2.</summary>
internal sealed class Likelihood
{
    /// <summary>So many residuals are linearised at a time, or one group if that has more.</summary>
    private const int TileRows = 256;

    /// <summary>A simulation may not repeat its value to the last place, but other data change it by more than this share.</summary>
    private const double MostDrift = 1e-6;

    /// <exception cref="ArgumentException">The model or its slope in a free variable is not finite.</exception>
    public Likelihood(IObjective<double> model, LikelihoodForm form, double[] point, Restriction restriction)
    {
        (Model, Form, Point, Restriction) = (model, form, point, restriction);
        Residuals = form is LikelihoodForm.Squares or LikelihoodForm.Loss ? (IResiduals<double>)model : null;
        Observations = Residuals?.ResidualCount ?? (form == LikelihoodForm.Sum ? ((IFiniteSum<double>)model).Rows : 1);
        if (Observations < 1)
            throw new ArgumentException($"A model needs at least one row to be judged, but its Rows is {Observations}.", nameof(model));

        Scale = Residuals is null ? Observations : Observations / 2.0;
        Gradient = new double[point.Length];
        Value = Evaluate(point, Gradient);
        if (!double.IsFinite(Value) || !IsFinite(Gradient))
            throw NotFinite(Residuals is null ? "The model or its gradient is" : "The residuals or their derivatives are");
    }

    public IObjective<double> Model { get; }

    public LikelihoodForm Form { get; }

    public double[] Point { get; }

    public Restriction Restriction { get; }

    /// <summary>The model, if it is least squares.</summary>
    public IResiduals<double>? Residuals { get; }

    /// <summary>The residuals, or else the rows.</summary>
    public int Observations { get; }

    /// <summary>The independent rows, each of which may have several residuals.</summary>
    public int Rows => Observations / (Residuals?.ResidualGroupSize ?? 1);

    /// <summary>Whether there are rows to compare, and each can be evaluated alone.</summary>
    public bool HasSandwich => Rows > 1 && Model is not IRowPlacement { Placement: not RowPlacement.Memory };

    public double Scale { get; }

    /// <summary>ℓ at the point, with any penalty.</summary>
    public double Value { get; }

    /// <summary>The slopes of its Lagrangian in the free variables, which are 0 at a minimum.</summary>
    public double[] Gradient { get; }

    public int Size => Point.Length;

    /// <summary>The relative error of a Jacobian that comes from differences, or 0.</summary>
    public double SlopeError => (Model as LambdaResiduals)?.Jacobian.Error(Point) ?? 0;

    /// <exception cref="NotSupportedException">It is least squares, and does not give its residuals.</exception>
    public static LikelihoodForm FormOf(IObjective<double> model) => model switch
    {
        IRobustResiduals<double> => LikelihoodForm.Loss,
        IResiduals<double> => LikelihoodForm.Squares,
        ISparseResiduals<double> or IJacobianProducts<double> =>
            throw new NotSupportedException("The errors of least squares need its residuals. Implement IResiduals<double> too."),
        IFiniteSum<double> => LikelihoodForm.Sum,
        _ => LikelihoodForm.Objective,
    };

    public static bool IsFinite(ReadOnlySpan<double> values) => values.IsEmpty || TensorPrimitives.IsFiniteAll(values);

    /// <summary>Gives ℓ at another point, and the slopes of its Lagrangian there.</summary>
    public double Evaluate(double[] point, double[] gradient)
    {
        double value = Restriction.Evaluate(Model, point, gradient);
        Vectors.Scale<double>(gradient, Scale, gradient);
        return Scale * value;
    }

    /// <summary>The Hessian of ℓ at a point, without the constraints' part.</summary>
    public double[] Hessian(double[] point)
    {
        double[] hessian = Model is IHessianProducts<double> products
            ? ModelDerivatives.HessianColumns(products, point)
            : [.. Enumerable.Range(0, Size).SelectMany(j => Restriction.Difference(point, j, (at, gradient) => Model.Evaluate(at, gradient)))];
        Vectors.Scale<double>(hessian, Scale, hessian);
        return hessian;
    }

    /// <summary>Hands over the gradient of each row's part of ℓ, in an array that is used again.</summary>
    public void VisitRowGradients(Action<double[]> visit)
    {
        double[] gradient = new double[Size];
        if (Residuals is null)
        {
            // A penalty is added once to any batch, and is all that is left of one without weight.
            var sum = (IFiniteSum<double>)Model;
            double[] penalty = new double[Size];
            sum.Evaluate(Point, new Batch<double>([0], [0]), penalty);
            for (int row = 0; row < Rows; row++)
            {
                sum.Evaluate(Point, new Batch<double>([row], [1]), gradient);
                Vectors.AddScaled<double>(gradient, -1, penalty);
                Restriction.ClearHeld(gradient);
                visit(gradient);
            }

            return;
        }

        int group = Residuals.ResidualGroupSize;
        foreach (var (residuals, jacobian) in Tiles(isScaled: true))
        {
            for (int first = 0; first < residuals.Length; first += group)
            {
                for (int j = 0; j < Size; j++)
                    gradient[j] = Vectors.Dot<double>(jacobian.AsSpan((j * residuals.Length) + first, group), residuals.AsSpan(first, group));

                Restriction.ClearHeld(gradient);
                visit(gradient);
            }
        }
    }

    /// <summary>The residuals, before any loss scales them.</summary>
    public double[] PlainResiduals() => [.. Tiles(isScaled: false).SelectMany(static tile => tile.Residuals)];

    public ArgumentException NotFinite(string subject)
    {
        double[] gradient = new double[Size];
        double value = Model.Evaluate(Point, gradient);
        Restriction.ClearHeld(gradient);
        string? cause = (Model as LambdaResiduals)?.DescribeNonFinite(Point)
            ?? (double.IsFinite(value) && IsFinite(gradient) ? null : NonFinite<double>.Describe(Model, Point, value, gradient));
        return new ArgumentException(ParameterNames.Insert($"{subject} not finite at this point{(cause is null ? "" : ": " + cause)}.", Model));
    }

    /// <summary>A summary reads the model when it is asked, by which time the caller may have filled its arrays with other data.</summary>
    /// <exception cref="InvalidOperationException">The value at the point is no longer what it was.</exception>
    public void CheckUnchanged()
    {
        if (!(Math.Abs(Evaluate(Point, new double[Size]) - Value) <= MostDrift * Math.Abs(Value)))
            throw new InvalidOperationException("The model's data have changed since Summarize. Read the summary first, or give each model a copy.");
    }

    /// <summary>The residuals and their Jacobian by columns, some rows at a time, in arrays that are used again.</summary>
    /// <param name="isScaled">Whether any loss scales them.</param>
    public IEnumerable<(double[] Residuals, double[] Jacobian)> Tiles(bool isScaled)
    {
        int group = Residuals!.ResidualGroupSize, most = Math.Max(TileRows / group, 1) * group;
        double[] residuals = [], jacobian = [];
        for (int first = 0; first < Observations; first += most)
        {
            int count = Math.Min(most, Observations - first);
            if (count != residuals.Length)
                (residuals, jacobian) = (new double[count], new double[checked(count * Size)]);

            if (!isScaled && Residuals is IRobustResiduals<double> robust)
                robust.LinearizeUnscaled(Point, first, residuals, jacobian);
            else
                Residuals.Linearize(Point, first, residuals, jacobian);

            yield return (residuals, jacobian);
        }
    }
}
