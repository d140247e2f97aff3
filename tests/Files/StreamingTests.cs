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

    [Theory]
    [InlineData("1 1:1 002:1\n-1 1:2\n", "1 1:1 999:1\n-1 1:2\n")]
    [InlineData("1 1:1 2:1\n-1 1:2\n", "1 0:1 2:1\n-1 1:2\n")]
    [InlineData("1 1:1 2:1\n-1 1:2\n", "1 1:1 2:7\n-1 1:2\n")]
    [InlineData("1 1:1 2:1\n-1 1:2\n", "5 1:1 2:1\n-1 1:2\n")]
    [InlineData("1 1:1 2:1\n-1 1:2\n", "1 1:1 2:1\n-1 1:2\n1 1:3\n")]
    [InlineData("1 1:1 2:1\n-1 1:2\n", "")]
    [InlineData("x,t,y\n1,a,0\n2,b,1\n", "x,t,y\n1,a,0\n3,b,1\n")]
    [InlineData("x,t,y\n1,a,0\n2,b,1\n", "x,t,y\n1,a,0\n2,c,1\n")]
    public void A_file_that_changes_between_passes_is_an_error(string before, string after)
    {
        string path = Folder.Write("data", before);
        using var file = DataFile.Open<double>(path);
        var problem = LinearProblem.Logistic(file.Data);
        var written = File.GetLastWriteTimeUtc(path);
        using (var writer = new StreamWriter(new FileStream(path, FileMode.Truncate, FileAccess.Write, FileShare.ReadWrite)))
            writer.Write(after);

        File.SetLastWriteTimeUtc(path, written);
        Assert.Equal($"{path} changed while it was being read.", Assert.Throws<IOException>(() => problem.Fit()).Message);
    }

    [Fact]
    public void A_file_that_is_only_touched_has_not_changed()
    {
        string path = Folder.Write("data", "1 1:1 2:1\n-1 1:2\n");
        using var file = DataFile.Open<double>(path);
        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch);
        Assert.True(LinearProblem.Logistic(file.Data).Fit().Converged);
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
