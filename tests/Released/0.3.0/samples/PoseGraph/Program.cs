// A robot drives laps of a square. Its odometry drifts, but it recognises places from the lap before, and the fit pulls the laps together.
using Composable;

const int Side = 50, Lap = 4 * Side, Count = 20 * Lap;
var random = new Random(1);
var truth = new Pose[Count];
for (int i = 1; i < Count; i++)
    truth[i] = truth[i - 1].Then(new(1, 0, i % Side == 0 ? Math.PI / 2 : 0));

var odometry = Enumerable.Range(1, Count - 1).Select(i => Measure(i - 1, i));
var closures = Enumerable.Range(Lap, Count - Lap).Where(i => i % 10 == 0).Select(i => Measure(i - Lap, i));
Edge[] edges = [.. odometry, .. closures];

// The start is what the odometry alone says.
var guess = new Pose[Count];
for (int i = 1; i < Count; i++)
    guess[i] = guess[i - 1].Then(edges[i - 1].Seen);

double[] start = [.. guess.SelectMany(pose => new[] { pose.X, pose.Y, pose.Heading })];
var model = new PoseGraph(edges, Count);
var fit = model.Fit(start);
double[] errors = model.StandardErrors(fit.Point);

Console.WriteLine($"{fit.Solver}: {fit.Status} after {fit.Iterations} steps in {start.Length} variables.");
Console.WriteLine($"The worst pose was {WorstMiss(start):0.0} m off, and is now {WorstMiss(fit.Point):0.0} m off.");
Console.WriteLine($"The last is at x = {fit.Point[^3]:0.00} ± {errors[^3]:0.00}, and truly at {truth[^1].X:0.00}.");
return fit.Converged && WorstMiss(fit.Point) < WorstMiss(start) / 3 ? 0 : 1;

Edge Measure(int from, int to)
{
    var exact = truth[from].Towards(truth[to]);
    return new(from, to, new(exact.X + Noise(Edge.Shift), exact.Y + Noise(Edge.Shift), exact.Heading + Noise(Edge.Turn)));
}

double Noise(double deviation) => deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5);

double WorstMiss(double[] x) => Enumerable.Range(0, Count).Max(i => double.Hypot(x[3 * i] - truth[i].X, x[(3 * i) + 1] - truth[i].Y));

/// <summary>A row is an edge, and the last holds the first pose at the origin. Nothing says which variables a row has.</summary>
[LeastSquares]
internal readonly partial struct PoseGraph(Edge[] edges, int poses)
{
    public int Rows => edges.Length + 1;

    public static int ResidualsPerRow => 3;

    public int Dimension => 3 * poses;

    public void Residuals(ReadOnlySpan<double> x, int row, Span<double> r)
    {
        var (seen, expected) = (default(Pose), Pose.At(x, 0));
        if (row < edges.Length)
            (seen, expected) = (edges[row].Seen, Pose.At(x, edges[row].From).Towards(Pose.At(x, edges[row].To)));

        r[0] = (expected.X - seen.X) / Edge.Shift;
        r[1] = (expected.Y - seen.Y) / Edge.Shift;
        r[2] = (expected.Heading - seen.Heading) / Edge.Turn;
    }
}

/// <summary>One pose as it was seen from another.</summary>
internal readonly record struct Edge(int From, int To, Pose Seen)
{
    /// <summary>The deviations of a measurement, in metres and radians.</summary>
    public const double Shift = 0.02, Turn = 0.005;
}

internal readonly record struct Pose(double X, double Y, double Heading)
{
    public static Pose At(ReadOnlySpan<double> x, int index) => new(x[3 * index], x[(3 * index) + 1], x[(3 * index) + 2]);

    /// <summary>The pose after a move that is given in this one's frame.</summary>
    public Pose Then(Pose move)
    {
        double cos = Math.Cos(Heading), sin = Math.Sin(Heading);
        return new(X + (cos * move.X) - (sin * move.Y), Y + (sin * move.X) + (cos * move.Y), Heading + move.Heading);
    }

    /// <summary>The move that leads to another pose.</summary>
    public Pose Towards(Pose other)
    {
        double cos = Math.Cos(Heading), sin = Math.Sin(Heading), dx = other.X - X, dy = other.Y - Y;
        return new((cos * dx) + (sin * dy), (cos * dy) - (sin * dx), other.Heading - Heading);
    }
}
