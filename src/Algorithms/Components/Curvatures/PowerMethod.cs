namespace Composable;

/// <summary>Estimates the greatest curvature of a batch at the state's point, whatever its sign.</summary>
internal readonly struct PowerMethod<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A row's Hessian has a low rank. For rank one the second product is exact, and the third allows for a penalty.</summary>
    private const int Products = 3;

    private readonly Buffer<T> _start;
    private readonly Buffer<T> _vectors;

    public PowerMethod(ref SolverState<T> state, CurvatureProbe<T> probe)
    {
        Probe = probe;
        _start = state.Reserve<T>(state.Dimension);
        _vectors = state.Reserve<T>(2L * state.Dimension);
        state.Random.FillGaussian<T>(_start);
        Vectors.Scale<T>(_start, 1 / Vectors.Norm<T>(_start), _start);
    }

    public CurvatureProbe<T> Probe { get; }

    /// <summary>A lower bound on the Hessian's norm that is usually close. It is 0 if the Hessian is not finite.</summary>
    public double Curvature(ref SolverState<T> state, scoped Batch<T> batch)
    {
        Span<T> direction = _vectors.Row(0, state.Dimension), product = _vectors.Row(1, state.Dimension);
        _start.Span.CopyTo(direction);
        double greatest = 0;
        for (int k = 0; k < Products; k++)
        {
            Probe.Multiply(ref state, batch, direction, product);
            double norm = Vectors.Norm<T>(product);
            if (!T.IsNormal(norm.To<T>()))
                break;

            greatest = Math.Max(greatest, norm);
            Vectors.Scale<T>(product, 1 / norm, direction);
        }

        return greatest;
    }
}
