namespace Composable.Tests.Models;

/// <summary>Generated code has C#'s safety, and says what is wrong with a model's sizes.</summary>
public partial class BadInputTests
{
    /// <summary>Enough rows for several threads, and a last vector that is not full.</summary>
    private const int ManyRows = 100_003;

    private const int Width = 4;

    public enum Place
    {
        Data,
        Point,
        Slice,
        Scratch,
        Grid,
        Jagged,
    }

    public static TheoryData<Place> Places => [.. Enum.GetValues<Place>()];

    [Theory]
    [MemberData(nameof(Places))]
    public void An_index_out_of_range_throws_in_any_lane(Place place)
    {
        foreach (var (rows, bad) in Enumerable.Range(0, 11).Select(row => (11, row)).Prepend((1, 0)))
        {
            foreach (int index in (int[])[-1, Width, int.MaxValue])
            {
                var model = new Lookup(place, [.. Enumerable.Range(0, rows).Select(row => row == bad ? index : row % Width)], IsGuarded: false);
                Assert.Throws<IndexOutOfRangeException>(() => model.Term(new double[Width], bad));
                Assert.Throws<IndexOutOfRangeException>(() => model.Evaluate(new double[Width], new double[Width]));
                Assert.Throws<IndexOutOfRangeException>(() => model.MultiplyHessian(new double[Width], default, new double[Width], new double[Width]));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Places))]
    public void An_index_that_csharp_would_not_use_throws_nothing(Place place) =>
        new ModelCheck(new Lookup(place, [0, -1, 3, Width, int.MaxValue, 1, int.MinValue, 2, 99], IsGuarded: true), seed: 1).AssertAll();

    [Theory]
    [InlineData(0)]
    [InlineData(ManyRows / 2)]
    [InlineData(ManyRows - 1)]
    public void An_exception_in_a_row_reaches_the_caller_and_the_model_works_afterwards(int bad)
    {
        double[] times = [.. Enumerable.Repeat(2.0, ManyRows)], gradient = [0];
        var model = new Waiting(times, Dimension: 1);
        times[bad] = -1;
        Assert.Equal($"Row {bad} is negative.", Assert.Throws<InvalidDataException>(() => model.Evaluate([0.0], gradient)).Message);
        Assert.Throws<InvalidDataException>(() => model.Fit([0.0]));

        times[bad] = 2;
        Assert.Equal(2, model.Evaluate([0.0], gradient), 1e-9);
        Assert.Equal(1, gradient[0], 1e-9);
    }

    [Fact]
    public void A_start_of_another_length_is_refused_with_both_lengths()
    {
        string message = Assert.ThrowsAny<ArgumentException>(() => new Waiting([1], Dimension: 7).Fit([0.0, 0, 0])).Message;
        Assert.All(["7", "3"], length => Assert.Contains(length, message));
    }

    [Theory]
    [InlineData(0, 1, "Rows is 0", "Rows is 0")]
    [InlineData(1, 0, "Dimension is 0", "start is empty")]
    public void A_model_without_rows_or_variables_is_refused(int rows, int dimension, string cause, string causeInFit)
    {
        var model = new Waiting(new double[rows], dimension);
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(() => model.Evaluate(new double[dimension], new double[dimension])).Message);
        Assert.Contains(causeInFit, Assert.ThrowsAny<ArgumentException>(() => model.Fit(new double[dimension])).Message);
    }

    [Fact]
    public void A_batch_with_a_row_that_is_not_there_is_refused() => Assert.Contains(
        "row 2",
        Assert.ThrowsAny<ArgumentException>(() => new Waiting([1, 2], 1).Evaluate([0.0], new Batch<double>([0, 2], [1, 1]), new double[1])).Message);

    [FiniteSum]
    private readonly partial record struct Waiting(double[] Times, int Dimension)
    {
        public int Rows => Times.Length;

        public double Term(ReadOnlySpan<double> x, int row) =>
            Times[row] < 0 ? throw new InvalidDataException($"Row {row} is negative.") : (Times[row] * Math.Exp(x[0])) - x[0];
    }

    /// <summary>Reads one kind of memory at each row's index. Beyond a slice, scratch or a row of a grid there is more memory.</summary>
    [FiniteSum]
    private readonly partial record struct Lookup(Place Place, int[] Indices, bool IsGuarded)
    {
        private static readonly double[] Data = [1, 2, 3, 4], Longer = [1, 2, 3, 4, 5, 6];
        private static readonly double[][] Jagged = [Data];

        public int Rows => Indices.Length;

        public int Dimension => Width;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            int index = Indices[row];
            if (IsGuarded && index is < 0 or >= Width)
                return x[0];

            Span<double> scratch = [x[1], x[2], 1, x[0] * x[3]];
            double picked = Place switch
            {
                Place.Data => Data[index],
                Place.Point => x[index],
                Place.Slice => Longer.AsSpan(1, Width)[index],
                Place.Scratch => scratch[index],
                Place.Grid => Grid[1, index],
                _ => Jagged[0][index],
            };
            return Math.Exp(x[0] * picked);
        }

#pragma warning disable CA1814 // Users have such arrays.
        private static double[,] Grid { get; } = { { 1, 2, 3, 4 }, { 5, 6, 7, 8 }, { 9, 10, 11, 12 } };
#pragma warning restore CA1814
    }
}
