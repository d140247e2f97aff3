namespace Composable.Tests.Models;

/// <summary>Objectives whose long loops are shared among the threads, and those whose loops must not be.</summary>
public partial class SharedLoopTests
{
    private const int Many = 20_003;

    public static TheoryData<string, bool> Models { get; } = new()
    {
        { nameof(Likelihood), true }, { nameof(Energy), true }, { nameof(Concentrated), false },
        { nameof(Filtered), false }, { nameof(Buffered), false }, { nameof(Counting), false },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void An_objective_matches_its_own_method_in_parts_or_whole(string name, bool isShared)
    {
        var model = Make(name);
        new ModelCheck(model, 3).AssertAll();
        Assert.Equal(isShared, Parts(model) > 1);
    }

    [Theory]
    [InlineData(nameof(Likelihood))]
    [InlineData(nameof(Energy))]
    public void The_bits_do_not_depend_on_the_threads(string name)
    {
        var model = Make(name);
        double[] Derivatives(int threads)
        {
            using var limit = new ThreadLimit(threads);
            double[] point = [0.3, -0.2, 0.7], gradient = new double[3], product = new double[3];
            model.MultiplyHessian(point, default, point, product);
            return [model.Evaluate(point, gradient), .. gradient, .. product];
        }

        Assert.All((int[])[2, 5], threads => Assert.Equal(Derivatives(1), Derivatives(threads)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void A_short_loop_stays_whole(int count)
    {
        var model = new Likelihood(Data(count), null);
        new ModelCheck(model, 3).AssertAll();
        Assert.Equal(1, Parts(model));
    }

    [Fact]
    public void What_is_returned_early_counts_once() =>
        Assert.Equal(1e6, new Likelihood(Data(Many), null).Evaluate([9.0, 0, 0], new double[3]));

    [Fact]
    public void The_method_throws_what_its_own_code_does()
    {
        Assert.Throws<InvalidOperationException>(() => new Likelihood(null, null).Evaluate(new double[3], new double[3]));
        Assert.Throws<IndexOutOfRangeException>(() => new Likelihood(Data(Many), Data(Many - 1)).Evaluate(new double[3], new double[3]));
    }

    private static double[] Data(int count) => [.. Enumerable.Range(0, count).Select(index => Math.Sin(index * 1.7))];

    private static IHessianProducts<double> Make(string name) => name switch
    {
        nameof(Likelihood) => new Likelihood(Data(Many), Data(Many)),
        nameof(Energy) => new Energy(Data(2 * 151)),
        nameof(Concentrated) => new Concentrated(Data(Many)),
        nameof(Filtered) => new Filtered(Data(Many)),
        nameof(Buffered) => new Buffered(Data(Many)),
        _ => new Counting(Data(Many), new int[1]),
    };

    private static int Parts(IHessianProducts<double> model)
    {
        var kernel = model.GetType().GetNestedType("FormulaValue", System.Reflection.BindingFlags.NonPublic)!;
        var shape = ((IRowKernel)Activator.CreateInstance(kernel, model)!).Shape;
        return new SweepPlan(shape, shape.Rows).Chunks;
    }

    /// <summary>Returns early, uses one sum in a way that is not linear, and scales the others by what depends on the variables.</summary>
    [Objective]
    private readonly partial struct Likelihood(double[]? data, double[]? weights)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            if (data is null)
                throw new InvalidOperationException("No data.");
            if (x[0] > 5)
                return 1e6;

            double norm = 1, squares = 0.5, tails = 0;
            foreach (double entry in x)
                norm += entry * entry;

            for (int i = 0; i < data.Length; i++)
            {
                double error = data[i] - Math.Tanh(x[0] + (x[1] * i / data.Length));
                squares += (weights is null ? 1 : weights[i]) * error * error / norm;
                if (data[i] > 0)
                    tails -= Math.Log(1 + (error * error));
            }

            return (((squares * Math.Exp(-x[2])) - tails) / (1 + data.Length)) + Math.Log(norm);
        }
    }

    /// <summary>A triangle of pairs, with scratch from before the loop and scratch of each iteration's own.</summary>
    [Objective]
    private readonly partial struct Energy(double[] places)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            int n = places.Length / 2;
            double[] scales = new double[places.Length % 2 + 2];
            for (int k = 0; k < scales.Length; k++)
                scales[k] = Math.Exp(x[k]);

            double energy = 0;
            for (int i = 0; i < n; i++)
            {
                double[] own = new double[scales.Length];
                for (int k = 0; k < own.Length; k++)
                    own[k] = scales[k] * places[(2 * i) + k];

                for (int j = i + 1; j < n; j++)
                    energy += Math.Exp(Math.Sin(own[0] - places[2 * j]) * Math.Cos(x[2] + own[1] - places[(2 * j) + 1]));
            }

            return energy / (n * n);
        }
    }

    [Objective]
    private readonly partial struct Concentrated(double[] data)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            double sum = 0;
            foreach (double entry in data)
                sum += Math.Exp(x[0] + (x[1] * entry) + (x[2] * entry * entry));

            return Math.Log(sum);
        }
    }

    [Objective]
    private readonly partial struct Filtered(double[] data)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            double level = x[0], sum = 0;
            foreach (double entry in data)
            {
                level = 0.5 * Math.Tanh(level + (x[1] * entry));
                sum += Math.Exp(level * x[2]);
            }

            return sum / data.Length;
        }
    }

    /// <summary>What an iteration leaves in scratch, a later one reads.</summary>
    [Objective]
    private readonly partial struct Buffered(double[] data)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            Span<double> recent = stackalloc double[3];
            double sum = 0;
            for (int i = 0; i < data.Length; i++)
            {
                sum += Math.Exp(recent[i % 3] * x[0]);
                recent[i % 3] = x[1] + (x[2] * data[i]);
            }

            return sum / data.Length;
        }
    }

    [Objective]
    private readonly partial struct Counting(double[] data, int[] calls)
    {
        public static int Dimension => 3;

        public double Value(ReadOnlySpan<double> x)
        {
            calls[0]++;
            double sum = 0;
            foreach (double entry in data)
                sum += Math.Exp(x[0] + (x[1] * entry) + (x[2] * entry * entry));

            return sum / data.Length;
        }
    }
}
