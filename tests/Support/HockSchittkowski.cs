using static System.Math;

namespace Composable.Tests.Support;

/// <summary>
/// Problems from Hock and Schittkowski (1981), by their numbers there, with their starts and minima. That of 106 is the later and
/// lower one, since the book's point is not quite optimal.
/// </summary>
internal static partial class HockSchittkowski
{
    public static Dictionary<int, Problem> Problems { get; } = new()
    {
        [6] = new(default(Hs6), [-1.2, 1], 0),
        [7] = new(default(Hs7), [2, 2], -Sqrt(3)),
        [10] = new(default(Hs10), [-10, 10], -1),
        [14] = new(default(Hs14), [2, 2], 9 - (2.875 * Sqrt(7))),
        [26] = new(default(Hs26), [-2.6, 2, 2], 0),
        [29] = new(default(Hs29), [1, 1, 1], -16 * Sqrt(2)),
        [39] = new(default(Hs39), [2, 2, 2, 2], -1),
        [40] = new(default(Hs40), [0.8, 0.8, 0.8, 0.8], -0.25),
        [64] = new(default(Hs64), [1, 1, 1], 6299.842428) { Bounds = new(1e-5, double.PositiveInfinity) },
        [71] = new(default(Hs71), [1, 5, 5, 1], 17.0140173) { Bounds = new(1, 5) },
        [78] = new(default(Hs78), [-2, 1.5, 2, -1, -1], -2.91970041),
        [100] = new(default(Hs100), [1, 2, 0, 4, 0, 1, 1], 680.6300573),
        [106] = new(default(Hs106), [5000, 5000, 5000, 200, 350, 150, 225, 425], 7049.24802)
        {
            Bounds = new([100, 1000, 1000, 10, 10, 10, 10, 10], [1e4, 1e4, 1e4, 1000, 1000, 1000, 1000, 1000]),
        },
    };

    internal sealed record Problem(IObjective<double> Model, double[] Start, double Minimum)
    {
        public Bounds? Bounds { get; init; }
    }

    [Objective]
    internal readonly partial struct Hs6
    {
        public const int Dimension = 2, EqualityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => Pow(1 - x[0], 2);

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = 10 * (x[1] - (x[0] * x[0]));
    }

    [Objective]
    internal readonly partial struct Hs7
    {
        public const int Dimension = 2, EqualityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => Log(1 + (x[0] * x[0])) - x[1];

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = Pow(1 + (x[0] * x[0]), 2) + (x[1] * x[1]) - 4;
    }

    [Objective]
    internal readonly partial struct Hs10
    {
        public const int Dimension = 2, InequalityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => x[0] - x[1];

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = (-3 * x[0] * x[0]) + (2 * x[0] * x[1]) - (x[1] * x[1]) + 1;
    }

    [Objective]
    internal readonly partial struct Hs14
    {
        public const int Dimension = 2, EqualityCount = 1, InequalityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => Pow(x[0] - 2, 2) + Pow(x[1] - 1, 2);

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = x[0] - (2 * x[1]) + 1;

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = 1 - (x[0] * x[0] / 4) - (x[1] * x[1]);
    }

    [Objective]
    internal readonly partial struct Hs26
    {
        public const int Dimension = 3, EqualityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => Pow(x[0] - x[1], 2) + Pow(x[1] - x[2], 4);

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = ((1 + (x[1] * x[1])) * x[0]) + Pow(x[2], 4) - 3;
    }

    [Objective]
    internal readonly partial struct Hs29
    {
        public const int Dimension = 3, InequalityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => -x[0] * x[1] * x[2];

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = 48 - (x[0] * x[0]) - (2 * x[1] * x[1]) - (4 * x[2] * x[2]);
    }

    [Objective]
    internal readonly partial struct Hs39
    {
        public const int Dimension = 4, EqualityCount = 2;

        public static double Value(ReadOnlySpan<double> x) => -x[0];

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = x[1] - Pow(x[0], 3) - (x[2] * x[2]);
            c[1] = (x[0] * x[0]) - x[1] - (x[3] * x[3]);
        }
    }

    [Objective]
    internal readonly partial struct Hs40
    {
        public const int Dimension = 4, EqualityCount = 3;

        public static double Value(ReadOnlySpan<double> x) => -x[0] * x[1] * x[2] * x[3];

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = Pow(x[0], 3) + (x[1] * x[1]) - 1;
            c[1] = (x[0] * x[0] * x[3]) - x[2];
            c[2] = (x[3] * x[3]) - x[1];
        }
    }

    [Objective]
    internal readonly partial struct Hs64
    {
        public const int Dimension = 3, InequalityCount = 1;

        public static double Value(ReadOnlySpan<double> x) =>
            (5 * x[0]) + (50_000 / x[0]) + (20 * x[1]) + (72_000 / x[1]) + (10 * x[2]) + (144_000 / x[2]);

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = 1 - (4 / x[0]) - (32 / x[1]) - (120 / x[2]);
    }

    [Objective]
    internal readonly partial struct Hs71
    {
        public const int Dimension = 4, EqualityCount = 1, InequalityCount = 1;

        public static double Value(ReadOnlySpan<double> x) => (x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2];

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = (x[0] * x[0]) + (x[1] * x[1]) + (x[2] * x[2]) + (x[3] * x[3]) - 40;

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c) =>
            c[0] = (x[0] * x[1] * x[2] * x[3]) - 25;
    }

    [Objective]
    internal readonly partial struct Hs78
    {
        public const int Dimension = 5, EqualityCount = 3;

        public static double Value(ReadOnlySpan<double> x) => x[0] * x[1] * x[2] * x[3] * x[4];

        public static void Equalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = (x[0] * x[0]) + (x[1] * x[1]) + (x[2] * x[2]) + (x[3] * x[3]) + (x[4] * x[4]) - 10;
            c[1] = (x[1] * x[2]) - (5 * x[3] * x[4]);
            c[2] = Pow(x[0], 3) + Pow(x[1], 3) + 1;
        }
    }

    [Objective]
    internal readonly partial struct Hs100
    {
        public const int Dimension = 7, InequalityCount = 4;

        public static double Value(ReadOnlySpan<double> x) =>
            Pow(x[0] - 10, 2) + (5 * Pow(x[1] - 12, 2)) + Pow(x[2], 4) + (3 * Pow(x[3] - 11, 2))
            + (10 * Pow(x[4], 6)) + (7 * x[5] * x[5]) + Pow(x[6], 4) - (4 * x[5] * x[6]) - (10 * x[5]) - (8 * x[6]);

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = 127 - (2 * x[0] * x[0]) - (3 * Pow(x[1], 4)) - x[2] - (4 * x[3] * x[3]) - (5 * x[4]);
            c[1] = 282 - (7 * x[0]) - (3 * x[1]) - (10 * x[2] * x[2]) - x[3] + x[4];
            c[2] = 196 - (23 * x[0]) - (x[1] * x[1]) - (6 * x[5] * x[5]) + (8 * x[6]);
            c[3] = (-4 * x[0] * x[0]) - (x[1] * x[1]) + (3 * x[0] * x[1]) - (2 * x[2] * x[2]) - (5 * x[5]) + (11 * x[6]);
        }
    }

    [Objective]
    internal readonly partial struct Hs106
    {
        public const int Dimension = 8, InequalityCount = 6;

        public static double Value(ReadOnlySpan<double> x) => x[0] + x[1] + x[2];

        public static void Inequalities(ReadOnlySpan<double> x, Span<double> c)
        {
            c[0] = 1 - (0.0025 * (x[3] + x[5]));
            c[1] = 1 - (0.0025 * (x[4] + x[6] - x[3]));
            c[2] = 1 - (0.01 * (x[7] - x[4]));
            c[3] = (x[0] * x[5]) - (833.33252 * x[3]) - (100 * x[0]) + 83_333.333;
            c[4] = (x[1] * x[6]) - (1250 * x[4]) - (x[1] * x[3]) + (1250 * x[3]);
            c[5] = (x[2] * x[7]) - 1_250_000 - (x[2] * x[4]) + (2500 * x[4]);
        }
    }
}
