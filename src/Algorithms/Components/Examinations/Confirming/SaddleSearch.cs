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
        _centre = probe.Scratch(0);
        _centreGradient = probe.Scratch(1);
        _residual = probe.Scratch(2);
        _solution = probe.Scratch(3);
        _search = probe.Scratch(4);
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
            if (!TryMultiply(ref probe, group, probe.Direction))
                break;

            double curvature = Vectors.Dot<T>(_search, probe.Direction) / Vectors.Dot<T>(_search, _search);
            greatest = Math.Max(greatest, Math.Abs(curvature));
            if (curvature <= LeastCurvature * greatest || solver.Advance(probe.Direction) == 0)
                found = Bending.NotPositive;
        }

        probe.UnitRise = greatest / 2;
        AimAlong(ref probe, found == Bending.NotPositive ? _search : _solution);
        return found;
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
    private readonly bool TryMultiply(scoped ref Probe<T> probe, Role group, Span<T> product)
    {
        ref var state = ref probe.State;
        Span<T> point = state.Point, gradient = state.Gradient, units = probe.Units;
        double length = Reach / Vectors.MaxNorm<T>(_search);
        for (int j = 0; j < point.Length; j++)
            point[j] = _centre[j] + (length.To<T>() * _search[j] * units[j]);
        for (int j = 0; state.Constraints.IsActive && j < point.Length; j++)
            point[j] = T.Clamp(point[j], state.Constraints.Lower[j], state.Constraints.Upper[j]);

        if (!probe.TryEvaluate(_batch))
            return false;

        for (int j = 0; j < point.Length; j++)
        {
            double change = (gradient[j] - _centreGradient[j]).ToDouble();
            product[j] = (probe.Roles[j] & group) == 0 ? T.Zero : (change * units[j].ToDouble() / length).To<T>();
        }

        return double.IsFinite(Vectors.MaxNorm<T>(product) + Vectors.Dot<T>(product, _search));
    }
}
