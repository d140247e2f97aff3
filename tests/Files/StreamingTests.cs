using Composable.Tests.Solving;

namespace Composable.Tests.Files;

public sealed class StreamingTests : FileTests
{
    private static readonly Table Sorted = Table.Random(9000, 6, seed: 3) is var table ? table.WithRows(Enumerable.Range(0, 9000).OrderBy(row => table.Y[row])) : null!;

    [Theory]
    [InlineData("auto", false)]
    [InlineData("lbfgs", true)]
    public void A_file_in_blocks_reaches_the_optimum_of_all_its_rows(string solver, bool isPacked)
    {
        var options = new ReadOptions { Spills = true };
        string path = isPacked ? Folder.Write("data", LibsvmTests.Gzip(Sorted.ToLibsvm())) : Folder.Write("data", Sorted.ToLibsvm());
        using var reader = RowReader.Open([TextSource.Open(path, options)], options);
        using var file = new StreamedFile<double>(reader, piecesInBlock: 2);
        Assert.True(reader.Pieces > 4);
        new Reference(Sorted, Reference.Logistic).AssertOptimal(OptimumTests.Fit(solver, LinearProblem.Logistic(file.Data)));
    }

    [Fact]
    public void A_streamed_table_gives_the_model_of_the_loaded_one()
    {
        string text = "x,town,y\n" + string.Concat(Enumerable.Range(0, 300).Select(row => $"{(row % 9 == 0 ? "" : row % 7)},t{row % 4},c{row * row % 5}\n"));
        const string Flags = "--loss softmax --missing fill --class-weight balanced --l1 0.001";
        Near.Equal(Train(text, Flags).Succeeds().Number("objective"), Train(text, Flags + " --stream").Succeeds().Number("objective"), 1e-6);
        Train(text, "--loss softmax --missing fill --stream --solver svrg").IsRefused("--solver svrg", "streamed");
    }
}
