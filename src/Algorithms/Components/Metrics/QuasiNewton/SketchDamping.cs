namespace Composable;

/// <summary>
/// Makes the sketches of a sum that is not convex fit to learn from. Dropping their negative curvature is not enough: where signs
/// mix, DᵀY can be near zero though D and Y are not, and its inverse would make H huge. So once a sketch has shown negative curvature,
/// that counts by its absolute value (Dauphin and others 2014), and both D and Y are damped towards H₀·Y = D (Powell 1978; Goldfarb,
/// Ren and Bahamou 2020). The sketches of a convex sum are left as they are.
/// </summary>
internal struct SketchDamping<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A sketch can miss negative curvature by chance, so damping ends only after a run of sketches without any.</summary>
    private const int CleanSketches = 10;

    /// <summary>Sparse sketches see it rarely, so the wait grows by this factor each time that damping has ended too soon.</summary>
    private const int WaitGrowth = 4;

    /// <summary>DᵀY is at least this share of DᵀH₀⁻¹D, so a direction that a batch finds flat gets about three times H₀'s step.</summary>
    private const double LeastCurvature = 0.3;

    /// <summary>DᵀY is at least this share of YᵀH₀Y. Less lets a dense H grow without bound, and 1 would never let H₀ shrink.</summary>
    private const double LeastInverseCurvature = 0.9;

    private const int SmallMatrices = 4;

    private Buffer<double> _small;
    private Buffer<T> _images;
    private long _wait;
    private long _sketchesLeft;
    private int _columns;

    private readonly Span<double> Curvature => Small(0);

    private readonly Span<double> Factor => Small(1);

    private readonly Span<double> Scratch => Small(2);

    private readonly Span<double> Lift => Small(3);

    /// <summary>Damps the state's sketch in place, if it or a recent one has negative curvature.</summary>
    public void Apply<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        _columns = state.Sketch.Columns;
        if (!IsNeeded(ref state))
            return;
        if (_images.Length == 0)
            _images = state.Reserve<T>((long)state.Sketch.Capacity * state.Dimension);

        Span<T> directions = state.Sketch.Directions, products = state.Sketch.Products, images = _images.Span[..directions.Length];
        WriteImages(directions, images, ref initial);
        InvertImages(directions, images);
        Raise(products, directions, images, LeastCurvature);

        WriteImages(products, images, ref initial);
        Raise(directions, products, images, LeastInverseCurvature);
    }

    private bool IsNeeded(ref SolverState<T> state)
    {
        if (_small.Length == 0)
            _small = state.Reserve<double>((long)SmallMatrices * state.Sketch.Capacity * state.Sketch.Capacity);

        WriteGram(state.Sketch.Directions, state.Sketch.Products, Factor);
        if (Cholesky.FactorSemidefinite<double>(Factor, _columns, BlockNormalizer<T>.Independence).IsSemidefinite)
        {
            _sketchesLeft = Math.Max(0, _sketchesLeft - 1);
            return _sketchesLeft > 0;
        }

        // A saved online run has no place for the count, so there each sketch is judged alone.
        if (_sketchesLeft == 0 && !state.IsOnline)
            _wait = Math.Max(CleanSketches, WaitGrowth * _wait);

        _sketchesLeft = _wait;
        state.CountRepairs(1);
        return true;
    }

    /// <summary>
    /// Replaces H₀D by D(DᵀH₀D)⁻¹DᵀD. That stands in for H₀⁻¹D, which no initial metric offers. It is exact for a scaled identity,
    /// and for coordinates under a diagonal. Otherwise it understates DᵀH₀⁻¹D, and so damps less.
    /// </summary>
    private readonly void InvertImages(ReadOnlySpan<T> directions, Span<T> images)
    {
        WriteGram(directions, images, Factor);
        Cholesky.FactorSemidefinite<double>(Factor, _columns, BlockNormalizer<T>.Independence);
        WriteGram(directions, directions, Scratch);
        images.Clear();
        for (int column = 0; column < _columns; column++)
        {
            var weights = Scratch.Slice(column * _columns, _columns);
            Cholesky.Solve<double>(Factor, weights);
            for (int k = 0; k < _columns; k++)
                Vectors.AddScaled(Column(images, column), weights[k], Column(directions, k));
        }
    }

    /// <summary>
    /// With V fixed and its images Z, adds columns of Z to U so that each eigenvalue λ of VᵀU, relative to VᵀZ = LLᵀ, becomes
    /// max(|λ|, floor). The images are spoilt.
    /// </summary>
    private readonly void Raise(Span<T> changed, Span<T> kept, Span<T> images, double floor)
    {
        WriteGram(kept, images, Factor);
        Cholesky.FactorSemidefinite<double>(Factor, _columns, BlockNormalizer<T>.Independence);
        for (int column = 0; column < _columns; column++)
        {
            if (GramFactor.IsKept(Factor, _columns, column))
                continue;

            // A dependent column cannot be raised apart from the others. As zeros, the metric drops it.
            Column(changed, column).Clear();
            Column(kept, column).Clear();
        }

        // C = L⁻¹·VᵀU·L⁻ᵀ.
        WriteGram(kept, changed, Curvature);
        GramFactor.SolveLower(Factor, _columns, Curvature);
        Transpose(Curvature);
        GramFactor.SolveLower(Factor, _columns, Curvature);
        FindLift(floor);

        // U ← U + Z·L⁻ᵀ·Lift·Lᵀ.
        GramFactor.SolveLower(Factor, _columns, images);
        for (int column = 0; column < _columns; column++)
        {
            var factorRow = Scratch[..(column + 1)];
            for (int k = 0; k <= column; k++)
                factorRow[k] = Factor[(k * _columns) + column];

            for (int k = 0; k < _columns; k++)
            {
                double weight = Vectors.Dot<double>(Lift.Slice(k * _columns, column + 1), factorRow);
                Vectors.AddScaled<T>(Column(changed, column), weight, Column(images, k));
            }
        }
    }

    /// <summary>Writes max(|C|, floor) − C, by max(a, b) = (a + b + |a − b|)/2. C is spoilt.</summary>
    private readonly void FindLift(double floor)
    {
        Curvature.CopyTo(Scratch);
        AbsoluteValue.Find(Scratch, _columns, Lift);
        Lift.CopyTo(Scratch);
        Vectors.AddScaled<double>(Lift, -2, Curvature);
        for (int k = 0; k < _columns; k++)
        {
            Scratch[k * (_columns + 1)] -= floor;
            Lift[k * (_columns + 1)] += floor;
        }

        AbsoluteValue.Find(Scratch, _columns, Curvature);
        Vectors.AddScaled<double>(Lift, 1, Curvature);
        Vectors.Scale<double>(Lift, 0.5, Lift);
    }

    private readonly void WriteImages<TInitial>(ReadOnlySpan<T> vectors, Span<T> images, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        vectors.CopyTo(images);
        for (int column = 0; column < _columns; column++)
            initial.Apply(Column(images, column));
    }

    /// <summary>Writes both triangles of a product that is known to be symmetric.</summary>
    private readonly void WriteGram(ReadOnlySpan<T> left, ReadOnlySpan<T> right, Span<double> gram)
    {
        for (int i = 0; i < _columns; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double product = Vectors.Dot(Column(left, i), Column(right, j));
                gram[(i * _columns) + j] = product;
                gram[(j * _columns) + i] = product;
            }
        }
    }

    private readonly void Transpose(Span<double> matrix)
    {
        for (int i = 0; i < _columns; i++)
        {
            for (int j = 0; j < i; j++)
                (matrix[(i * _columns) + j], matrix[(j * _columns) + i]) = (matrix[(j * _columns) + i], matrix[(i * _columns) + j]);
        }
    }

    private readonly Span<double> Small(int index) => _small.Row(index, _columns * _columns);

    private readonly Span<T> Column(Span<T> vectors, int index) =>
        vectors.Slice(index * (vectors.Length / _columns), vectors.Length / _columns);

    private readonly ReadOnlySpan<T> Column(ReadOnlySpan<T> vectors, int index) =>
        vectors.Slice(index * (vectors.Length / _columns), vectors.Length / _columns);
}
