namespace Composable;

/// <summary>
/// Newton's step in the free variables of a <see cref="CoordinateModel{T, TFactor}"/>. Conjugate gradients find it (Moré and
/// Toraldo 1991) until the work so far would have paid for a factorisation, which then takes over. Both pay: an SVM on word
/// counts takes ten times the passes without the first, and a lasso with nearly as many weights as rows 1.4 times without the second.
/// </summary>
internal struct FaceSolver<T, TFactor>(TFactor factor, int capacity, bool mayBeSingular)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : struct, IFactor<T>
{
    /// <summary>Conjugate gradients end with an iteration that gains less than this share of the mean one.</summary>
    private const double LeastShare = 0.1;

    /// <summary>The free variables may be the wrong ones, so they are reviewed after this many iterations at most.</summary>
    private const int MostIterations = 100;

    /// <summary>The backtracking of a step that gains nothing once it is stopped at the walls: its factor, and its most trials.</summary>
    private const double Cut = 0.4;
    private const int MostCuts = 8;

    /// <summary>
    /// Nearly dependent lines give steps that end far beyond the walls. While that spoils the steps, conjugate gradients see
    /// a share of each diagonal entry on top, as in Levenberg's method. The share stays in this range and moves by this factor.
    /// It saves a third of the passes on text with a weak L1 penalty.
    /// </summary>
    private const double LeastDamping = 1e-3, MostDamping = 0.1, DampingFactor = 4;

    /// <summary>A step is spoilt if it keeps less than the first share of the gain that it promised, and sound above the second.</summary>
    private const double SpoiltShare = 0.5, SoundShare = 0.9;

    /// <summary>A factorisation is begun once it costs no more than this many times the work so far. It is faster than its count.</summary>
    private const double DirectPatience = 3;

    private const int VectorCount = 5;

    private readonly TFactor _factor = factor;
    private FaceProducts<T, TFactor> _products;
    private FaceGram<T, TFactor> _gram;
    private Buffer<double> _vectors;
    private double _damping;

    public bool IsDirect { readonly get; set; }

    /// <summary>Drops what is known of the last quadratic.</summary>
    public void Forget() => _gram.Forget();

    /// <summary>Moves the free variables, which it brings to the front, and updates the image.</summary>
    public (double Gain, double Work) Step(ref SolverState<T> state, Span<Coordinate> variables, Span<T> image, double workSoFar)
    {
        var free = variables[..BringFreeForward(variables, out double pass)];
        if (free.IsEmpty)
            return default;

        if (_vectors.Length == 0)
        {
            _vectors = state.Reserve<double>((long)VectorCount * capacity);
            _products = new FaceProducts<T, TFactor>(ref state, _factor);
        }

        Span<double> downhill = Vector(0, free.Length), step = Vector(1, free.Length);
        _products.Multiply(free, image, downhill, pass);
        for (int k = 0; k < free.Length; k++)
            downhill[k] = -(downhill[k] + free[k].Offset + (free[k].Diagonal * free[k].Value) + free[k].Pull);

        double direct = _gram.Cost(free, pass);
        IsDirect = direct <= workSoFar * DirectPatience || (IsDirect && double.IsFinite(direct));
        double work = pass, promised = 0;
        if (IsDirect)
        {
            _gram.Solve(ref state, _factor, _products, free, downhill, step, mayBeSingular);
            work += direct;
        }
        else
        {
            work += 2 * pass * Iterate(ref state, free, downhill, step, pass);
            promised = 0.5 * Vectors.Dot<double>(downhill, step);
        }

        double gain = Search(free, downhill, step, image, pass, out int trials);
        if (mayBeSingular && gain < SpoiltShare * promised)
            _damping = Math.Clamp(DampingFactor * _damping, LeastDamping, MostDamping);
        else if (gain > SoundShare * promised)
            _damping /= DampingFactor;

        return (gain, work + (trials * pass));
    }

    private readonly Span<double> Vector(int index, int length) => _vectors.Row(index, length);

    private readonly int BringFreeForward(Span<Coordinate> variables, out double pass)
    {
        int count = 0;
        pass = 0;
        for (int k = 0; k < variables.Length; k++)
        {
            if (!variables[k].IsFree)
                continue;

            pass += _factor.Cost(variables[k].Line);
            (variables[count], variables[k]) = (variables[k], variables[count]);
            count++;
        }

        return count;
    }

    /// <summary>Runs conjugate gradients from the diagonal, and returns the iterations.</summary>
    private readonly int Iterate(ref SolverState<T> state, Span<Coordinate> free, Span<double> downhill, Span<double> step, double pass)
    {
        Span<double> residual = Vector(2, free.Length), search = Vector(3, free.Length), product = Vector(4, free.Length);
        downhill.CopyTo(residual);
        var solver = new ConjugateGradient<double>(residual, step, search);
        int iterations = 0;
        while (iterations < MostIterations && !state.IsSpent)
        {
            for (int k = 0; k < free.Length; k++)
                product[k] = residual[k] / free[k].Curvature;

            solver.Turn(product);
            _products.TakeImage(free, search, pass);
            _products.Multiply(free, _products.Image, product, pass);
            for (int k = 0; k < free.Length; k++)
                product[k] += (free[k].Diagonal + (_damping * free[k].Curvature)) * search[k];

            double before = solver.Energy;
            solver.Advance(product);
            iterations++;
            if (!((solver.Energy - before) * iterations > LeastShare * solver.Energy))
                break;
        }

        return iterations;
    }

    /// <summary>Takes as much of the step as lowers the quadratic, each variable stopping at its wall, and returns the gain.</summary>
    private readonly double Search(Span<Coordinate> free, Span<double> downhill, Span<double> step, Span<T> image, double pass, out int trials)
    {
        var move = Vector(2, free.Length);
        double length = 1;
        for (trials = 1; trials <= MostCuts; trials++)
        {
            double gain = 0;
            for (int k = 0; k < free.Length; k++)
            {
                move[k] = free[k].Moved(length * step[k]) - free[k].Value;
                gain += move[k] * (downhill[k] - (0.5 * free[k].Diagonal * move[k]));
            }

            gain -= 0.5 * _products.TakeImage(free, move, pass);
            if (gain > 0 && double.IsFinite(gain))
            {
                for (int k = 0; k < free.Length; k++)
                    free[k].Value = free[k].Moved(length * step[k]);

                Vectors.AddScaled<T>(image, 1, _products.Image);
                return gain;
            }

            length *= Cut;
        }

        return 0;
    }
}
