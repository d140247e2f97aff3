namespace Composable.Tests.Components;

public class PivotedQrTests
{
    [Fact]
    public void The_shortcut_passes_only_triangles_in_which_pivoting_finds_full_rank()
    {
        var random = new Random(1);
        int passed = 0, deficient = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            int size = random.Next(1, 7);
            double[] triangle = new double[size * size];
            for (int j = 0; j < size; j++)
            {
                double unit = Math.Pow(10, random.Next(-20, 21));
                for (int i = 0; i <= j; i++)
                    triangle[(i * size) + j] = unit * (random.NextDouble() - 0.5);

                triangle[j * (size + 1)] *= random.Next(4) == 0 ? Math.Pow(10, -random.Next(18)) : 1;
            }

            var (isPlain, rank) = Judge(triangle, size);
            Assert.True(!isPlain || rank == size, $"Trial {trial} has the rank {rank} of {size}.");
            passed += isPlain ? 1 : 0;
            deficient += rank < size ? 1 : 0;
        }

        Assert.InRange(passed, 100, 450);
        Assert.InRange(deficient, 20, 400);
    }

    [Fact]
    public void A_nearly_singular_triangle_with_a_diagonal_of_ones_is_left_to_pivoting()
    {
        // With −1 everywhere above the diagonal, the inverse has an entry of 2^(size − 2).
        const int Size = 60;
        double[] triangle = new double[Size * Size];
        for (int i = 0; i < Size; i++)
        {
            for (int j = i; j < Size; j++)
                triangle[(i * Size) + j] = i == j ? 1 : -1;
        }

        Assert.Equal((false, Size - 1), Judge(triangle, Size));
    }

    [Fact]
    public void A_column_of_zeros_is_left_to_pivoting() => Assert.Equal((false, 1), Judge([2, 0, 0, 0], size: 2));

    private static (bool IsPlain, int Rank) Judge(double[] triangle, int size)
    {
        double[] norms = new double[size];
        Householder.ColumnNorms(triangle, norms);
        int[] order = [.. Enumerable.Range(0, size)];
        int rank = PivotedQr.Factor(triangle, norms, order, new double[triangle.Length], new double[triangle.Length]);
        return (PivotedQr.IsPlainlyFullRank(triangle, norms), rank);
    }
}
