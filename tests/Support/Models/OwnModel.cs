using System.Numerics;

namespace Composable.Tests.Support;

/// <summary>A sum with just the interfaces of a generated model. Its Hessian products are central differences in double.</summary>
internal readonly struct OwnModel<T>(Terms terms) : IFiniteSum<T>, IHessianProducts<T>, IRowCost
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Reach = 1e-6;

    public int Rows => terms.Rows;

    public int Dimension => terms.Dimension;

    public double RowCost => 4.0 * Dimension;

    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) => Evaluate(point, default, gradient);

    public T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, Span<T> gradient)
    {
        Span<double> sums = stackalloc double[Dimension];
        double value = Sum(point, point, 0, batch, sums);
        for (int j = 0; j < Dimension; j++)
            gradient[j] = T.CreateTruncating(sums[j]);

        terms.Work += batch.IsWhole ? Rows : batch.Rows.Length;
        return T.CreateTruncating(value);
    }

    public void MultiplyHessian(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        Span<double> ahead = stackalloc double[Dimension], behind = stackalloc double[Dimension];
        for (int first = 0; first < directions.Length; first += Dimension)
        {
            var direction = directions.Slice(first, Dimension);
            double step = Reach / Math.Max(Authoring.Vectors.Norm(direction), 1e-100);
            Sum(point, direction, step, batch, ahead);
            Sum(point, direction, -step, batch, behind);
            for (int j = 0; j < Dimension; j++)
                products[first + j] = T.CreateTruncating((ahead[j] - behind[j]) / (2 * step));

            terms.Work += 2.5 * (batch.IsWhole ? Rows : batch.Rows.Length);
        }
    }

    private double Sum(ReadOnlySpan<T> point, ReadOnlySpan<T> direction, double step, Batch<T> batch, Span<double> gradient)
    {
        Span<double> x = stackalloc double[Dimension];
        double penalty = 0, value = 0;
        for (int j = 0; j < Dimension; j++)
        {
            x[j] = double.CreateTruncating(point[j]) + (step * double.CreateTruncating(direction[j]));
            gradient[j] = terms.L2 * x[j];
            penalty += 0.5 * terms.L2 * x[j] * x[j];
        }

        for (int k = 0; k < (batch.IsWhole ? Rows : batch.Rows.Length); k++)
        {
            double weight = batch.IsWhole ? 1.0 / Rows : double.CreateTruncating(batch.Weights[k]);
            value += weight * terms.Add(x, batch.IsWhole ? k : batch.Rows[k], weight, gradient);
        }

        return value + penalty;
    }
}

/// <summary>The same sum with nothing but its gradients.</summary>
internal readonly struct BareSum(Terms terms) : IFiniteSum<double>
{
    public int Rows => terms.Rows;

    public int Dimension => terms.Dimension;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => Evaluate(point, default, gradient);

    public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) =>
        new OwnModel<double>(terms).Evaluate(point, batch, gradient);
}
