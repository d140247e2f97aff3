namespace Composable.Tests.Models;

/// <summary>Nests of loops that the generator arranges for speed or for a short tape, against their C# and its finite differences.</summary>
public partial class LoopNestTests
{
    /// <summary>Enough points for the tape of their pairs to be dropped and found again.</summary>
    private const int Many = 700;

    [Theory]
    [InlineData(0, 3)]
    [InlineData(5, 0)]
    [InlineData(5, 3)]
    [InlineData(Many, 2)]
    public void Pairs_share_a_table_and_are_run_again(int points, int width) => new ModelCheck(new Pairs(Data(points * width), points, width), 1).AssertAll();

    [Fact]
    public void A_table_reads_nothing_that_the_loops_do_not() => Assert.Equal(0, new Pairs([], 1, 9).Evaluate(new double[4], new double[4]));

    [Fact]
    public void Iterations_that_build_on_each_other_keep_their_tape() => new ModelCheck(new Carried(Data(Many)), 1).AssertAll();

    [Fact]
    public void Scratch_that_outlives_its_iteration_is_not_made_again() => new ModelCheck(new Jagged(Data(Many)), 1).AssertAll();

    [Theory]
    [InlineData(3, 2)]
    [InlineData(8, 11)]
    [InlineData(13, 9)]
    public void Layers_are_products_at_any_size(int width, int hidden) => new ModelCheck(new Layers(Data(21 * width), width, hidden), 1).AssertAll();

    [Theory]
    [InlineData(5, 3, 2)]
    [InlineData(12, 8, 4)]
    [InlineData(21, 13, 9)]
    [InlineData(7, 0, 2)]
    public void Two_vectors_of_rows_share_a_layer(int rows, int width, int hidden) =>
        new ModelCheck(new Layer(Data(rows * width), rows, width, hidden), 1).AssertAll();

    [Theory]
    [InlineData(3, 5)]
    [InlineData(2, 30)]
    [InlineData(0, 5)]
    [InlineData(-2, -3)]
    public void A_matrix_of_data_for_each_row_is_read_in_one_piece(int options, int width) =>
        new ModelCheck(new Choices(Data(13 * Math.Abs(options * width)), options, width), 1).AssertAll();

    [Fact]
    public void A_matrix_of_data_that_is_too_short_throws() =>
        Assert.Throws<IndexOutOfRangeException>(() => new Choices(Data((13 * 15) - 1), 3, 5).Evaluate(new double[6], new double[6]));

    private static double[] Data(int count) => [.. Enumerable.Range(0, count).Select(index => Math.Sin(index * 1.7))];

    [Objective]
    private readonly partial struct Pairs(double[] data, int n, int width)
    {
        public static int Dimension => 4;

        public double Value(ReadOnlySpan<double> x)
        {
            double[] near = new double[n * n];
            double sum = 0;
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    double distance = 1;
                    for (int k = 0; k < width; k++)
                        distance += Math.Pow((data[(i * width) + k] - data[(j * width) + k]) / Math.Exp(x[k]), 2);

                    near[(i * n) + j] = near[(j * n) + i] = x[3] / distance;
                    sum += Math.Sqrt(distance);
                }
            }

            foreach (double entry in near)
                sum += entry * entry;

            return sum / (1 + (n * n));
        }
    }

    [Objective]
    private readonly partial struct Carried(double[] data)
    {
        public static int Dimension => 2;

        public double Value(ReadOnlySpan<double> x)
        {
            double level = x[0];
            foreach (double outer in data)
            {
                double sum = 0;
                foreach (double inner in data)
                    sum += Math.Exp(Math.Sin(level + (x[1] * inner * outer)));

                level = sum / data.Length;
            }

            double[] profile = [.. data];
            for (int i = 0; i < data.Length; i++)
            {
                for (int j = 0; j < data.Length; j++)
                    profile[j] = 0.5 * Math.Cos(profile[j] + (level * data[i]));
            }

            return profile.Average();
        }
    }

    [Objective]
    private readonly partial struct Jagged(double[] data)
    {
        public static int Dimension => 2;

        public double Value(ReadOnlySpan<double> x)
        {
            double[][] rows = new double[data.Length][];
            for (int i = 0; i < data.Length; i++)
            {
                double[] row = new double[data.Length];
                for (int j = 0; j < data.Length; j++)
                    row[j] = Math.Exp(Math.Sin((x[0] * data[i]) + (x[1] * data[j])));

                rows[i] = row;
            }

            return rows[0][1] + (rows[^1][2] * rows[^2][3]);
        }
    }

    [FiniteSum]
    private readonly partial struct Layer(double[] inputs, int rows, int width, int hidden)
    {
        public int Rows => rows;

        public int Dimension => hidden * (width + 1);

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double output = 0;
            for (int h = 0; h < hidden; h++)
            {
                double sum = x[(hidden * width) + h];
                for (int j = 0; j < width; j++)
                    sum += x[(h * width) + j] * inputs[(row * width) + j];

                output += Math.Tanh(sum);
            }

            return output * output;
        }
    }

    [FiniteSum]
    private readonly partial struct Choices(double[] data, int options, int width)
    {
        public static int Rows => 13;

        public int Dimension => Math.Abs(width) + 1;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double total = Math.Exp(x[^1]);
            for (int option = 0; option < options; option++)
            {
                double utility = 0;
                for (int j = 0; j < width; j++)
                    utility += x[j] * data[(((row * options) + option) * width) + j];

                total += Math.Exp(utility);
            }

            return Math.Log(total);
        }
    }

    [FiniteSum]
    private readonly partial struct Layers(double[] inputs, int width, int hidden)
    {
        public int Rows => inputs.Length / width;

        public int Dimension => hidden * (width + hidden + 1);

        public double Term(ReadOnlySpan<double> x, int row)
        {
            Span<double> first = stackalloc double[hidden], second = stackalloc double[hidden];
            for (int h = 0; h < hidden; h++)
            {
                double sum = x[^(h + 1)];
                for (int j = 0; j < width; j++)
                    sum += x[(h * width) + j] * inputs[(row * width) + j];

                first[h] = Math.Tanh(sum);
            }

            // Each unit here reads the one before it, so its function cannot wait.
            for (int h = 0; h < hidden; h++)
            {
                double sum = h > 0 ? second[h - 1] : 0;
                for (int j = 0; j < hidden; j++)
                    sum -= x[((width + h) * hidden) + j] * first[j];

                second[h] = 1 / (1 + Math.Exp(-sum));
            }

            double output = second[^1];
            if (row % 3 > 0)
            {
                for (int h = 0; h < hidden; h++)
                    output += first[h] * second[h];
            }

            return output * output;
        }
    }
}
