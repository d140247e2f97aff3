namespace Composable.Tests.Files;

public sealed class MatrixMarketTests : IDisposable
{
    private const string Banner = "%%MatrixMarket matrix ";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("coordinate real general\n% note\n\n2 2 3\n\n2 1 1.5D0\n1 2 -2\n2 1 1\n", new[] { 0, -2, 2.5, 0 })]
    [InlineData("COORDINATE Pattern Symmetric\r\n2 2 2\r\n1 1\r\n2 1\r\n", new[] { 1.0, 1, 1, 0 })]
    [InlineData("coordinate integer skew-symmetric\n2 2 1\n2 1 3", new[] { 0.0, -3, 3, 0 })]
    [InlineData("coordinate unsigned-integer general\n2 2 1\n2 1 3", new[] { 0.0, 0, 3, 0 })]
    [InlineData("array real general\n2 2\n1\n2\n3\n4\n", new[] { 1.0, 3, 2, 4 })]
    [InlineData("array real symmetric\n2 2\n1\n2\n3\n", new[] { 1.0, 2, 2, 3 })]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3\n", new[] { 0.0, -1, -2, 1, 0, -3, 2, 3, 0 })]
    public void A_file_is_read_by_its_banner(string text, double[] rows) =>
        Assert.Equal(rows, MatrixMarket.Load<double>(_folder.Write("a", LibsvmTests.Gzip(Banner + text))).ToMat().ToRowMajorArray());

    [Theory]
    [InlineData("coordinate complex general\n", "line 1: the matrix is complex")]
    [InlineData("coordinate real general\n2 2 2000000000\n1 1 1\n", "ends after 1")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more entries")]
    [InlineData("coordinate real general\n2 2 1\n3 1 1\n", "line 3: the row must be a whole number from 1 to 2")]
    [InlineData("coordinate real general\n2 2 1\n1 1 nan\n", "not a finite number")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "entries in both")]
    [InlineData("array real symmetric\n2 3\n", "must be square")]
    public void A_fault_is_named(string text, string message) =>
        Assert.Contains(message, Assert.Throws<DataFormatException>(() => MatrixMarket.Load<double>(_folder.Write("a", Banner + text))).Message);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void What_is_written_reads_back_exactly(bool sparse)
    {
        var matrix = Table.Random(9, 7, seed: 1, fill: 0.3).X * 1e-17;
        MatrixMarket.Save(matrix.ToDataMatrix<double>(sparse), _folder.PathOf("a"));
        Assert.Equal(matrix, MatrixMarket.Load<double>(_folder.PathOf("a")).ToMat());
    }

    [Fact]
    public void The_commands_solve_and_invert_and_refuse_what_they_cannot()
    {
        string Save(string name, Mat matrix)
        {
            MatrixMarket.Save(matrix.ToDataMatrix<double>(), _folder.PathOf(name));
            return _folder.PathOf(name);
        }

        Mat a = Rig.PositiveDefinite(6, 1), b = Rig.Gaussian(6, 2, 2);
        string output = _folder.PathOf("x");
        Assert.True(Shell.Run("solve", Save("a", a), Save("b", b), "--output", output, "--json").Succeeds().Json.GetProperty("residual").GetDouble() <= 1e-8);
        Near.Equal(a.Solve(b), MatrixMarket.Load<double>(output).ToMat(), 1e-6);
        Shell.Run("invert", Save("a", a), "--output", output, "--method", "plain").Succeeds();
        Near.Equal(a.Inverse(), MatrixMarket.Load<double>(output).ToMat(), 1e-6);

        Assert.Equal(3, Shell.Run("invert", Save("a", -a), "--output", output).Exit);
        Shell.Run("solve", Save("a", a), Save("b", b.Transpose()), "--output", output).IsRefused("6 rows", "2 × 6");
        Shell.Run("invert", Save("b", b), "--output", output).IsRefused("square");
        Shell.Run("invert", Save("a", Rig.Gaussian(6, 6, 1)), "--output", output).IsRefused("not symmetric");
        Shell.Run("invert", _folder.Write("a", Banner + "coordinate real general\n900000 900000 1\n1 1 1\n"), "--output", output).IsRefused("does not fit in memory");
    }

    public void Dispose() => _folder.Dispose();
}
