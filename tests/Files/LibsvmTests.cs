using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Composable.Tests.Files;

public sealed class LibsvmTests : IDisposable
{
    private const string Tidy = "1 1:0.5 3:-2\n-1\n1 2:1e-3\n";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("1 1:0.5 3:-2\r\n-1\r\n1 2:1e-3\r\n")]
    [InlineData("1 1:0.5 3:-2\r-1\r1 2:1e-3\r")]
    [InlineData("\uFEFF+1\t1:.5  3:-2.0 \n\n  \n-1.0\n1 2:0.001")]
    [InlineData("# a: comment\n1 qid:4 1:0.5 3:-2 # 9:9\n-1 qid:4\n1 qid:5 2:1E-3#\n")]
    [InlineData("1 3:-2 1:0.5\n-1\n1 2:+0.0010000000000000000000\n")]
    public void Untidy_text_reads_as_the_tidy_file(string text) => AssertTidy(Encoding.UTF8.GetBytes(text));

    [Fact]
    public void Gzip_and_utf16_read_as_the_tidy_file()
    {
        AssertTidy(Gzip(Tidy));
        AssertTidy([.. Gzip(Tidy[..13]), .. Gzip(Tidy[13..])]);
        AssertTidy([0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Tidy)]);
        AssertTidy(Encoding.BigEndianUnicode.GetBytes(Tidy));
    }

    [Theory]
    [InlineData("1 1:1\n\n1 2:1 2:3\n", 3, "index 2 appears twice")]
    [InlineData("1 1:1\n1 2:NaN\n", 2, "at index 2, 'NaN' is not a finite number")]
    [InlineData("1 1:1e999\n", 1, "too large")]
    [InlineData("1 1:1x\n", 1, "'1x' is not a number")]
    [InlineData("1 1:1e\n", 1, "'1e' is not a number")]
    [InlineData("1 1: 2:1\n", 1, "'' is not a number")]
    [InlineData("1 1:1 7\n", 1, "expected index:value, but found '7'")]
    [InlineData("1 -1:1\n", 1, "not a whole number from 0 up")]
    [InlineData("1 2000000000:1\n", 1, "over the limit of 67108864")]
    [InlineData("1 1:1\n2:1 3:1\n", 2, "has no label")]
    [InlineData("1 1:1\npython 1:1\n", 2, "'python' is not a number")]
    [InlineData("1,2 1:1\n", 1, "only one label")]
    [InlineData("nan 1:1\n", 1, "not a finite number")]
    [InlineData("", null, "no rows")]
    public void A_fault_is_named_with_its_line(string text, int? line, string reason)
    {
        var fault = Assert.Throws<DataFormatException>(() => DataFile.Load<double>(_folder.Write("data", text)));
        Assert.Equal(line, (int?)fault.Line);
        Assert.Contains(reason, fault.Message);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(1)]
    public void A_file_of_many_chunks_reads_exactly_and_names_its_first_bad_line(double fill)
    {
        var table = Table.Random((int)(1500 / fill), 40, seed: 2, fill);
        var data = DataFile.Load<double>(_folder.Write("data", table.ToLibsvm()));
        Assert.Equal(table.X, data.Features.ToMat());
        Assert.Equal(table.Y, data.Labels.ToVec());

        string[] lines = table.ToLibsvm().Split('\n');
        lines[1200] = lines[^2] = "1 oops";
        Assert.Equal(1201, Assert.Throws<DataFormatException>(() => DataFile.Load<double>(_folder.Write("bad", string.Join('\n', lines)))).Line);
    }

    [Fact]
    public void A_shape_that_only_a_late_row_shows_is_still_found()
    {
        var data = DataFile.Load<double>(_folder.Write("data", "1 1:1\n1 2:1\n-1 3:1 70000:0.1 0:2 1:1\n"));
        Assert.Equal((0, 70_001), (data.Layout.FirstIndex, data.Columns));
        Assert.Equal([2, 1, 0, 1, 0.1], data.Features.ToMat().Row(2).Where((_, j) => j is < 4 or 70_000));
    }

    [Fact]
    public void Words_are_classes_in_their_order()
    {
        var data = DataFile.Load<double>(_folder.Write("data", "yes 1:1\nno 2:1\nyes\n"));
        Assert.Equal(["no", "yes"], data.Layout.Label!.Levels!);
        Assert.Equal([1, 0, 1], data.Labels.ToArray());
    }

    [RealDataTheory]
    [InlineData("australian_scale_crlf_blank_lines.txt", 690, 14, null)]
    [InlineData("svmlight_classification.txt", 6, 21, null)]
    [InlineData("svmlight_invalid_order.txt", 1, 15, null)]
    [InlineData("svmlight_invalid.txt", 0, 0, "line 1: the label 'python'")]
    [InlineData("svmlight_multilabel.txt", 0, 0, "only one label")]
    public void Public_samples_behave_as_described(string name, int rows, int columns, string? fault)
    {
        Dataset<double> Load() => DataFile.Load<double>(RealData.PathOf("format/" + name));
        if (fault is null)
            Assert.Equal((rows, columns), (Load().Rows, Load().Columns));
        else
            Assert.Contains(fault, Assert.Throws<DataFormatException>(Load).Message);
    }

    [Fact]
    public void A_line_longer_than_a_chunk_is_read_whole()
    {
        string wide = "1" + string.Concat(Enumerable.Range(1, 150_000).Select(j => $" {j}:2"));
        Assert.Equal([300_000, 1, 300_000], DataFile.Load<double>(_folder.Write("data", $"{wide}\n-1 1:1\n{wide}")).Features.ToMat().RowSums());
    }

    [Fact]
    public void Numbers_are_rounded_as_the_runtime_rounds_them() => Property.ForSeeds(seed =>
    {
        var random = new Random(seed);
        string text = ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 12))).ToString(random.Next(2) == 0 ? $"F{random.Next(18)}" : $"G{random.Next(1, 20)}", CultureInfo.InvariantCulture);
        Assert.True(NumberText.TryParse(Encoding.UTF8.GetBytes(text), out double value));
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
    }, count: 5000);

    public void Dispose() => _folder.Dispose();

    internal static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));

        return packed.ToArray();
    }

    private void AssertTidy(byte[] bytes)
    {
        var data = DataFile.Load<double>(_folder.Write("data", bytes));
        Assert.Equal([0.5, 0, -2, 0, 0, 0, 0, 0.001, 0], data.Features.ToMat().ToRowMajorArray());
        Assert.Equal([1, -1, 1], data.Labels.ToArray());
    }
}
