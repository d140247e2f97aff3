namespace Composable;

/// <summary>
/// Estimates how much the objective and each constraint change when the variables move by their own sizes. In these units one
/// penalty suits all constraints. A few random moves measure them all at once, where a Jacobian would take a sweep for each.
/// </summary>
internal sealed class UnitProbe<T>(LagrangianFunction<T> function, T[] lower, T[] upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>This many moves get a unit right to a factor of about two.</summary>
    public const int Moves = 4;

    /// <summary>A move as a share of each variable's size. It is long enough to show curvature where the slope is 0.</summary>
    private const double Reach = 0.01;

    /// <summary>The units at a point. All are positive and finite.</summary>
    public (double Objective, double[] Constraints) Measure(Standing<T> here)
    {
        // The same moves each time, so that the units change only with the point.
        var random = new RandomSource(0);
        double objective = 0;
        double[] units = [.. here.Violations];
        for (int move = 0; move < Moves; move++)
        {
            var there = function.Measure(Moved(here.Point, ref random));
            objective = Larger(objective, there.Value - here.Value);
            for (int i = 0; i < units.Length; i++)
                units[i] = Larger(units[i], there.Constraints[i] - here.Constraints[i]);
        }

        return (OneIfUnknown(objective), Array.ConvertAll(units, OneIfUnknown));
    }

    private static double Larger(double unit, double change) => double.IsFinite(change) ? Math.Max(unit, Math.Abs(change) / Reach) : unit;

    private static double OneIfUnknown(double unit) => double.IsNormal(unit * unit) ? unit : 1;

    private T[] Moved(T[] point, ref RandomSource random)
    {
        var moved = new T[point.Length];
        for (int j = 0; j < moved.Length; j++)
        {
            T offset = (Reach * ((2 * random.NextDouble()) - 1)).To<T>() * T.Max(T.Abs(point[j]), T.One);
            bool fits = point[j] + offset >= lower[j] && point[j] + offset <= upper[j];
            moved[j] = T.Clamp(fits ? point[j] + offset : point[j] - offset, lower[j], upper[j]);
        }

        return moved;
    }
}
