using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// Adds up the rows' slopes into the gradient u = Σ α·x of a <see cref="Linearization{T}"/>, and
/// finds how well that is known.
/// </summary>
internal sealed class SlopeSurvey<T>(Linearization<T> model) : IRowPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _size = model.Shape.Dimension;
    private readonly int _intercepts = model.Shape.HasIntercept ? model.Shape.Outputs : 0;
    private T[]? _sums;

    /// <summary>The gradient, without any penalty.</summary>
    public Span<T> Slopes => _sums.AsSpan(0, _size);

    /// <summary>Σ |α·x|, the size of what was added up. The rounding error of each slope is in proportion to it.</summary>
    public Span<T> Magnitudes => _sums.AsSpan(_size, _size);

    /// <summary>The lower triangle of the Hessian in the intercepts.</summary>
    public Span<T> InterceptHessian => _sums.AsSpan(2 * _size, _intercepts * _intercepts);

    /// <inheritdoc cref="RowTotals.Gap"/>
    public double RowGap { get; private set; }

    /// <inheritdoc cref="RowTotals.Clipped"/>
    public double Clipped => _sums![^1].ToDouble();

    /// <summary>Σ |α|.</summary>
    public double TotalSlope => _sums![^2].ToDouble();

    public void Take()
    {
        _sums ??= new T[(2 * _size) + (_intercepts * _intercepts) + 2];
        RowGap = model.Run(this, _sums);
    }

    double IRowPass<T>.Run(RowTerms<T> terms, scoped RowSet rows, scoped Span<T> sums)
    {
        var tile = model.Linearize(terms, rows, out var totals);
        for (int output = 0; output < tile.Outputs; output++)
        {
            var line = tile.Line(tile.Slopes, output);
            terms.Accumulate(rows, line, sums.Slice(output * terms.Width, terms.Width));
            TensorPrimitives.Abs(line, line);
            sums[^2] += TensorPrimitives.Sum<T>(line);
            terms.AccumulateMagnitudes(rows, line, sums.Slice(_size + (output * terms.Width), terms.Width));
        }

        if (_intercepts > 0)
            AddInterceptHessian(tile, sums[(2 * _size)..]);
        sums[^1] += T.CreateTruncating(totals.Clipped);
        return totals.Gap;
    }

    private static void AddInterceptHessian(ModelTile<T> tile, Span<T> hessian)
    {
        if (tile.Outputs == 1)
        {
            hessian[0] += TensorPrimitives.Sum<T>(tile.Line(tile.Curvatures, 0));
            return;
        }

        // Each pair of classes adds cₖcₗ/Σc times (eₖ − eₗ)(eₖ − eₗ)ᵀ.
        Span<T> totals = tile.Rows.Outputs[..tile.Count], shares = tile.Rows.Factors[..tile.Count];
        totals.Fill(T.Epsilon);
        for (int k = 0; k < tile.Outputs; k++)
            TensorPrimitives.Add(totals, tile.Line(tile.Curvatures, k), totals);
        for (int k = 1; k < tile.Outputs; k++)
        {
            TensorPrimitives.Divide(tile.Line(tile.Curvatures, k), totals, shares);
            for (int l = 0; l < k; l++)
            {
                T pair = TensorPrimitives.Dot<T>(shares, tile.Line(tile.Curvatures, l));
                hessian[(k * tile.Outputs) + l] -= pair;
                hessian[k * (tile.Outputs + 1)] += pair;
                hessian[l * (tile.Outputs + 1)] += pair;
            }
        }
    }
}
