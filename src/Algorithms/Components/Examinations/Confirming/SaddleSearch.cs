using System.Numerics.Tensors;

namespace Composable;

/// <summary>What a <see cref="SaddleSearch{T}"/> has found.</summary>
internal enum Bending
{
    /// <summary>It ended before it could tell.</summary>
    Unknown,

    /// <summary>The objective curves upwards in every direction.</summary>
    Positive,

    /// <summary>In some direction it is straight, or curves downwards.</summary>
    NotPositive,
}

/// <summary>
/// Looks for negative curvature by conjugate gradients on a random right-hand side, which is Lanczos' method (Royer, O'Neill and
/// Wright 2020). While all curvatures are positive, the residual keeps its whole part along every direction of negative curvature.
/// So a small residual shows that there is none. The direction that is found mixes all such directions, which breaks a symmetry.
/// </summary>
internal ref struct SaddleSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The search ends at a residual of this share of a first entry. A random start seldom has less along any one direction.</summary>
    private const double LeastPart = 0.005;

    /// <summary>Up to this many variables are cheap to span, so the search ends sooner only on a far smaller residual.</summary>
    public const int FewVariables = 12;
    private const double LeastPartOfFew = 1e-5;

    /// <summary>Rounding costs conjugacy, so an ill-conditioned problem takes up to this many steps for each variable.</summary>
    private const int MostSweeps = 8;

    /// <summary>A correction takes fewer, since it can be repeated from a fresh gradient.</summary>
    private const int CorrectionSweeps = 2;

    /// <summary>Curvature is measured over this share of a near move, which keeps it within the walls.</summary>
    private const double Reach = 1.0 / 16;

    /// <summary>Curvature below this share of the greatest may be the error of its difference.</summary>
    private static double LeastCurvature => Probe<T>.Near * Probe<T>.Near / Reach;

    private readonly Batch<T> _batch;
    private readonly Span<T> _centre, _centreGradient, _residual, _solution, _search;

    /// <summary>Takes the state's point as the centre. It lies beside the anchor, where no wall, guard or tie is in the way.</summary>
    /// <param name="probe">The probe, after a survey.</param>
    /// <param name="batch">The rows whose curvature stands in for that of all.</param>
    public SaddleSearch(scoped ref Probe<T> probe, Batch<T> batch)
    {
        _batch = batch;

        // An audit of slopes takes the first two vectors, and the others must outlast it.
        _residual = probe.Scratch(0);
        _solution = probe.Scratch(1);
        _search = probe.Scratch(2);
        _centre = probe.Scratch(3);
        _centreGradient = probe.Scratch(4);
        if (!batch.IsWhole)
            probe.TryEvaluate(batch);

        probe.State.Point.CopyTo(_centre);
        probe.State.Gradient.CopyTo(_centreGradient);
    }

    /// <summary>
    /// Aims the probe along a direction without positive curvature, or else along the solution so far, in which the flattest
    /// directions weigh most.
    /// </summary>
    /// <param name="probe">The probe.</param>
    /// <param name="group">The variables to move.</param>
    /// <param name="allowance">The most passes to spend.</param>
    public readonly Bending Run(scoped ref Probe<T> probe, Role group, double allowance)
    {
        int count = DrawSide(ref probe, group);
        var solver = new ConjugateGradient<T>(_residual, _solution, _search);
        double end = probe.State.Passes + allowance, entry = 0, greatest = 0;
        var found = Bending.Unknown;
        for (int steps = 0; found == Bending.Unknown; steps++)
        {
            double remainder = solver.Turn(solver.Residual);
            entry = steps == 0 ? remainder / count : entry;
            double part = steps < count && count <= FewVariables ? LeastPartOfFew : LeastPart;
            found = remainder <= part * part * entry ? Bending.Positive : Bending.Unknown;
            if (found == Bending.Positive || steps == MostSweeps * count || probe.State.Passes >= end || probe.State.IsSpent)
                break;

            double curvature = Measure(ref probe, group, Reach, probe.Direction);
            if (double.IsNaN(curvature))
                break;

            greatest = Math.Max(greatest, Math.Abs(curvature));
            if (curvature <= LeastCurvature * greatest || solver.Advance(probe.Direction) == 0)
                found = Bending.NotPositive;
        }

        probe.UnitRise = greatest / 2;
        AimAlong(ref probe, found == Bending.NotPositive ? _search : _solution);
        return found;
    }

    /// <summary>Aims again along the direction without positive curvature that the last run found.</summary>
    public readonly void AimAlongFlat(scoped ref Probe<T> probe) => AimAlong(ref probe, _search);

    /// <summary>Turns the probe's direction by a Newton step from the trial just made, with the curvature at the centre.</summary>
    /// <param name="probe">The probe.</param>
    /// <param name="step">The step of that trial.</param>
    /// <param name="height">The decrease that is hoped for.</param>
    /// <param name="end">The count of passes at which to stop.</param>
    public readonly void Correct(scoped ref Probe<T> probe, double step, double height, double end)
    {
        Span<T> gradient = probe.State.Gradient;
        for (int j = 0; j < gradient.Length; j++)
            _residual[j] = (probe.Roles[j] & Role.Curved) == 0 ? T.Zero : -gradient[j] * probe.Units[j];

        var solver = new ConjugateGradient<T>(_residual, _solution, _search);
        double first = solver.Turn(solver.Residual);
        for (int steps = CorrectionSweeps * probe.Count(Role.Curved); steps > 0 && probe.State.Passes < end && !probe.State.IsSpent; steps--)
        {
            // A wall may be too gentle to show over a near move. One that cannot explain the height even over the step is the floor.
            double curvature = Measure(ref probe, Role.Curved, Reach, gradient);
            if (curvature <= LeastCurvature * probe.UnitRise)
                curvature = Measure(ref probe, Role.Curved, step, gradient);
            if (!(curvature * step * step > LeastPart * height) || solver.Advance(gradient) == 0)
                break;
            if (solver.Turn(solver.Residual) <= LeastPart * LeastPart * first && solver.Energy >= height)
                break;
        }

        for (int j = 0; j < gradient.Length; j++)
            probe.Direction[j] += (_solution[j].ToDouble() * probe.Units[j].ToDouble() / step).To<T>();
    }

    /// <summary>
    /// Aims along a vector that is given in units, so that a step of 1 is a near move. A saddle falls both ways, and the way up in
    /// the variables comes first, since most parameters are meant to be positive.
    /// </summary>
    private static void AimAlong(scoped ref Probe<T> probe, ReadOnlySpan<T> vector)
    {
        double largest = Vectors.MaxNorm<T>(vector);
        double factor = largest > 0 ? Math.CopySign(1 / largest, TensorPrimitives.Sum(vector).ToDouble()) : 0;
        Vectors.Multiply<T>(vector, probe.Units, factor, probe.Direction);
    }

    private readonly int DrawSide(scoped ref Probe<T> probe, Role group)
    {
        int count = 0;
        for (int j = 0; j < _residual.Length; j++)
        {
            bool isMoved = (probe.Roles[j] & group) != 0;
            _residual[j] = Probe<T>.RandomFactor(ref probe.Random, isMoved, isMoved).To<T>();
            count += isMoved ? 1 : 0;
        }

        return count;
    }

    /// <summary>Writes the Hessian times the search direction, both in units, from a difference of gradients.</summary>
    /// <returns>The curvature along that direction, or NaN if the product is not finite.</returns>
    private readonly double Measure(scoped ref Probe<T> probe, Role group, double reach, Span<T> product)
    {
        ref var state = ref probe.State;
        Span<T> point = state.Point, gradient = state.Gradient, units = probe.Units;
        double length = reach / Vectors.MaxNorm<T>(_search);
        for (int j = 0; j < point.Length; j++)
            point[j] = _centre[j] + (length.To<T>() * _search[j] * units[j]);
        for (int j = 0; state.Constraints.IsActive && j < point.Length; j++)
            point[j] = T.Clamp(point[j], state.Constraints.Lower[j], state.Constraints.Upper[j]);

        if (!probe.TryEvaluate(_batch))
            return double.NaN;

        for (int j = 0; j < point.Length; j++)
        {
            double change = (gradient[j] - _centreGradient[j]).ToDouble();
            product[j] = (probe.Roles[j] & group) == 0 ? T.Zero : (change * units[j].ToDouble() / length).To<T>();
        }

        double bend = Vectors.Dot<T>(_search, product);
        return double.IsFinite(Vectors.MaxNorm<T>(product) + bend) ? bend / Vectors.Dot<T>(_search, _search) : double.NaN;
    }
}
