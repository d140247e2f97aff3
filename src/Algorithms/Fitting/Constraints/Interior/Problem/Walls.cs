using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>One finite bound. The distance to it is Sign·(point[Index] − Place).</summary>
/// <param name="Index">The variable or slack.</param>
/// <param name="Sign">1 for a lower bound, and −1 for an upper one.</param>
/// <param name="Place">The bound.</param>
/// <param name="Pull">The slope of a linear term in the barrier, which keeps a variable with one bound from drifting off.</param>
internal readonly record struct Wall(int Index, int Sign, double Place, double Pull);

/// <summary>The bounds of the variables and slacks, and their barrier Σ(pull·distance − log distance). An equality's slack is 0.</summary>
internal sealed class Walls(int variables, int equalities, int inequalities)
{
    /// <summary>κ_d of Wächter and Biegler.</summary>
    private const double Pull = 1e-5;

    /// <summary>A difference below this share of its terms has too few digits to serve as a distance.</summary>
    private const double LeastResolved = 1e-13;

    /// <summary>The distances are multiplied, to save logarithms, for as long as the product stays within this factor of 1.</summary>
    private const double SafeProduct = 1e100;

    private readonly Wall[] _walls = new Wall[(2 * variables) + inequalities];
    private int _count;

    public double[] Lower { get; } = new double[variables + equalities + inequalities];

    public double[] Upper { get; } = new double[variables + equalities + inequalities];

    public bool[] IsFixed { get; } = new bool[variables + equalities + inequalities];

    public ReadOnlySpan<Wall> All => _walls.AsSpan(0, _count);

    [MethodImpl(Compile.OutOfLine)]
    public void Set(Bounds? bounds)
    {
        (bounds ?? Bounds.None).CopyTo(Lower.AsSpan(0, variables), Upper.AsSpan(0, variables));
        Upper.AsSpan(variables + equalities).Fill(double.PositiveInfinity);
        _count = 0;
        for (int j = 0; j < Lower.Length; j++)
        {
            bool hasLower = double.IsFinite(Lower[j]), hasUpper = double.IsFinite(Upper[j]);
            IsFixed[j] = Lower[j] == Upper[j];
            if (hasLower && !IsFixed[j])
                _walls[_count++] = new Wall(j, 1, Lower[j], hasUpper ? 0 : Pull);
            if (hasUpper && !IsFixed[j])
                _walls[_count++] = new Wall(j, -1, Upper[j], hasLower ? 0 : Pull);
        }
    }

    /// <summary>Moves a point to at least a share of each bound's size away from it, or of the room between two bounds.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void PushInside(Iterate iterate, double share)
    {
        double[] point = iterate.Point;
        for (int j = 0; j < point.Length; j++)
            point[j] = Math.Clamp(point[j], Lower[j], Upper[j]);

        var walls = All;
        for (int k = 0; k < walls.Length; k++)
        {
            var (j, sign, place, _) = walls[k];
            double least = share * Math.Min(Math.Max(1, Math.Abs(place)), Upper[j] - Lower[j]);
            iterate.Distances[k] = least;
            if (sign * (point[j] - place) < least)
                point[j] = place + (sign * least);
        }
    }

    /// <summary>The longest share of a step, up to all of it, that uses no more than a fraction of any distance.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public double LongestStep(Iterate from, ReadOnlySpan<double> step, double fraction)
    {
        double length = 1;
        var walls = All;
        for (int k = 0; k < walls.Length; k++)
        {
            double approach = -walls[k].Sign * step[walls[k].Index], room = fraction * from.Distances[k];
            if (length * approach > room)
                length = room / approach;
        }

        return length;
    }

    /// <summary>Takes a step that stays inside, and leaves the distances that it predicts.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Move(Iterate from, double length, ReadOnlySpan<double> step, Iterate to)
    {
        double[] point = to.Point;
        Vectors.AddScaled<double>(from.Point, length, step, point);
        var walls = All;
        for (int k = 0; k < walls.Length; k++)
        {
            var (j, sign, place, _) = walls[k];
            to.Distances[k] = from.Distances[k] + (length * sign * step[j]);
            if (sign * (point[j] - place) < 0)
                point[j] = place;
        }
    }

    /// <summary>Replaces each predicted distance by the measured one where rounding allows that, and finds the barrier.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Measure(Iterate iterate)
    {
        double[] point = iterate.Point, distances = iterate.Distances;
        double barrier = 0, product = 1;
        var walls = All;
        for (int k = 0; k < walls.Length; k++)
        {
            var (j, sign, place, pull) = walls[k];
            double measured = sign * (point[j] - place);
            if (measured > LeastResolved * Math.Abs(place))
                distances[k] = measured;

            barrier += pull * distances[k];
            product *= distances[k];
            if (product is < SafeProduct and > 1 / SafeProduct)
                continue;

            barrier -= Math.Log(product);
            product = 1;
        }

        iterate.Barrier = barrier - Math.Log(product);
    }
}
