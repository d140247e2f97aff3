using Composable;

// Model-predictive control: a car keeps its lane and passes an obstacle. At each tick it plans the next four seconds,
// carries out the plan's first step, and is blown a little off course.
const int Ticks = 300;
double[] car = [0, 0.5, 0, 5];
var drive = new Drive(car);
var options = new SolverOptions { Bounds = Drive.Limits(), Workspace = new() };
var coldOptions = options with { Workspace = null };
var wind = new Random(1);

var plan = drive.Fit(drive.Coasting(), options);
List<double> warmTimes = [], coldTimes = [];
long allocated = 0;
double nearest = double.PositiveInfinity;
for (int tick = 0; tick < Ticks && plan.Converged; tick++)
{
    plan.Point.AsSpan(Drive.Width, Drive.States).CopyTo(car);
    car[1] += 0.004 * (wind.NextDouble() - 0.5);
    nearest = Math.Min(nearest, Math.Sqrt(Drive.SquaredDistance(car[0], car[1])));

    // The last plan, moved on by a step, is nearly the next one.
    Shift(plan.Point, Drive.Width);
    Shift(plan.Multipliers.AsSpan(0, Drive.EqualityCount), Drive.States);
    Shift(plan.Multipliers.AsSpan(Drive.EqualityCount), 1);
    long before = GC.GetAllocatedBytesForCurrentThread();
    plan = drive.Refit(plan, options);
    allocated += tick > 0 ? GC.GetAllocatedBytesForCurrentThread() - before : 0;
    warmTimes.Add(plan.Elapsed.TotalMilliseconds);

    // For comparison only.
    coldTimes.Add(drive.Fit(drive.Coasting(), coldOptions).Elapsed.TotalMilliseconds);
}

Console.WriteLine($"{plan.Status}: the car is at {car[0]:F1} m, {car[1]:F2} m off its lane, and came within {nearest:F2} m of an obstacle.");
Console.WriteLine($"The median solve takes {Median(warmTimes):F2} ms warm and {Median(coldTimes):F2} ms cold. The warm ones allocated {allocated} bytes.");
return plan.Converged && nearest > Drive.Clearance - 0.05 && Math.Abs(car[1]) < 0.1 && allocated == 0 ? 0 : 1;

static void Shift(Span<double> values, int by) => values[by..].CopyTo(values);

static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);

/// <summary>A plan. Each step has the car's place, heading and speed, and then its steering and acceleration.</summary>
[Objective]
internal readonly partial struct Drive(double[] car)
{
    public const int Steps = 40, States = 4, Width = States + 2;
    public const int Dimension = (Steps + 1) * Width, EqualityCount = (Steps + 1) * States, InequalityCount = Steps - Committed;
    public const double Clearance = 2;

    // Steering cannot move the car sideways at once, so the first steps are not asked to keep clear.
    private const int Committed = 2;
    private const double Tick = 0.1, Wheelbase = 2.7, Cruise = 8;

    public static double Value(ReadOnlySpan<double> plan)
    {
        double cost = 0;
        for (int k = 0; k <= Steps; k++)
        {
            var step = plan.Slice(k * Width, Width);
            cost += Square(step[1]) + Square(step[2]) + Square(step[3] - Cruise) + (20 * Square(step[4])) + Square(step[5]);
        }

        return cost;
    }

    public static void Inequalities(ReadOnlySpan<double> plan, Span<double> c)
    {
        for (int k = 0; k < InequalityCount; k++)
        {
            var step = plan.Slice((k + Committed + 1) * Width, Width);
            c[k] = SquaredDistance(step[0], step[1]) - Square(Clearance);
        }
    }

    public static double SquaredDistance(double along, double across) => Square(along - 60) + Square(across + 0.8);

    public static Bounds Limits()
    {
        double[] step = [double.PositiveInfinity, 4, 1, 12, 0.4, 2];
        double[] upper = [.. Enumerable.Range(0, Dimension).Select(j => step[j % Width])];
        return new([.. upper.Select(static limit => -limit)], upper);
    }

    /// <summary>The plan starts where the car is, and each step follows from the one before.</summary>
    public void Equalities(ReadOnlySpan<double> plan, Span<double> c)
    {
        for (int j = 0; j < States; j++)
            c[j] = plan[j] - car[j];

        for (int k = 1; k <= Steps; k++)
        {
            ReadOnlySpan<double> last = plan.Slice((k - 1) * Width, Width), next = plan.Slice(k * Width, Width);
            double distance = Tick * last[3];
            c[k * States] = next[0] - last[0] - (distance * Math.Cos(last[2]));
            c[(k * States) + 1] = next[1] - last[1] - (distance * Math.Sin(last[2]));
            c[(k * States) + 2] = next[2] - last[2] - (distance * Math.Tan(last[4]) / Wheelbase);
            c[(k * States) + 3] = next[3] - last[3] - (Tick * last[5]);
        }
    }

    /// <summary>A first guess, in which the car rolls straight on.</summary>
    public double[] Coasting()
    {
        double[] plan = new double[Dimension];
        for (int k = 0; k <= Steps; k++)
        {
            car.CopyTo(plan, k * Width);
            plan[k * Width] += k * Tick * car[3];
        }

        return plan;
    }

    private static double Square(double x) => x * x;
}
