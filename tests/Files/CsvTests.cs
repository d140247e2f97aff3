using System.Globalization;
using System.Text;

namespace Composable.Tests.Files;

public sealed class CsvTests : FileTests
{
    private const string Tidy = "size,town,price,sold\n1.5,Zürich,-2000,yes\n0,\"Ayr, N\",3.25,no\n2,Zürich,10,no\n";

    private static readonly double[] TidyFeatures = [1.5, 0, 1, -2000, 0, 1, 0, 3.25, 2, 0, 1, 10];

    [Theory]
    [InlineData(Tidy)]
    [InlineData("size;town;price;sold\r\n1,5;Zürich;-2000;yes\r\n0;Ayr, N;3,25;no\r\n2;Zürich;10;no")]
    [InlineData("size\ttown\tprice\tsold\r1.5\tZürich\t-2e3\tyes\r0\tAyr, N\t3.25\tno\r2\tZürich\t10\tno\r")]
    [InlineData("sep=|\nsize|town|price|sold\n1.5|Zürich|−2 000|yes\n0|Ayr, N|3.25|no\n2|Zürich|10|no\n")]
    [InlineData("Sales, by town\n\n,,,\nsize, town, price, sold\n\n 1.5 , Zürich, -2000, yes\n,,,\n0, \"Ayr, N\" , 3.25, no\n2, Zürich, 10, no\n\u001A")]
    [InlineData("Sales;;;;\n\"size\";\"town\";\"price\";\"sold\";\n\"1,5\";\"Zürich\";\"-2000\";\"yes\";\n0;Ayr, N;3,25;no;\n2;Zürich;10;no;\n")]
    [InlineData("1.5,Zürich,-2000,yes\n0,\"Ayr, N\",3.25,no\n2,Zürich,10,no\n")]
    [InlineData("size,town,price,sold\n\"1,5\",Zürich,-2000,yes\n0,\"Ayr, N\",\"3,25\",no\n2,Zürich,10,no\n")]
    [InlineData("1.5   Zürich  -2000 yes\n  0 \"Ayr, N\"   3.25  no\n2 Zürich 10 no \n")]
    [InlineData("size,class,town,price\n1.5,yes,Zürich,-2000\n0,no,\"Ayr, N\",3.25\n2,no,Zürich,10\n")]
    public void Every_dialect_reads_as_the_tidy_file(string text) => AssertTidy(Encoding.UTF8.GetBytes(text));

    [Fact]
    public void Encodings_gzip_and_the_culture_change_nothing()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        foreach (var encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.Latin1])
            AssertTidy([.. encoding.Preamble, .. encoding.GetBytes(Tidy)]);

        AssertTidy(LibsvmTests.Gzip(Tidy));
        var dos = CodePagesEncodingProvider.Instance.GetEncoding(850)!;
        AssertTidy(dos.GetBytes(Tidy), new() { Encoding = dos });
    }

    [Fact]
    public void Options_override_each_guess() => AssertTidy(
        Encoding.UTF8.GetBytes("1:2:3\n1:2:3:4:5\n1,5:Zürich:x:-2.000:yes\n0:Ayr, N:y:3,25:no\n2:Zürich:z:10:no\n"),
        new() { SkipLines = 1, Separator = ':', HasHeader = true, ThousandsMark = '.', Ignore = ["3"], Label = "5" });

    [Theory]
    [InlineData("a,b,y\n1,2,0\n3,,1\n", 3, "column 2 ('b') is empty. Use ReadOptions.Missing = Drop")]
    [InlineData("a,b,y\n1,2,0\n3,NA,1\n", 3, "has no value, but 'NA'")]
    [InlineData("a,b,y\n1,2,0\n3,4O,1\n5,6,1\n", 3, "in column 2 ('b'), '4O' is not a number, though the column holds numbers")]
    [InlineData("a,b,y\n1,2,0\n3,inf,1\n", 3, "not a finite number")]
    [InlineData("a,b,y\n1,2,0\n3,1e999,1\n", 3, "too large")]
    [InlineData("a,b,y\n1,2%,0\n3,4%,1\n5,$6,1\n", 4, "has the unit '$', and the numbers of the column have '%'")]
    [InlineData("a,b,y\n1.5,2,0\n3,\"1,234\",1\n", 3, "ThousandsMark")]
    [InlineData("a,b,y\n1,2,0\n3,\"1,234\",1\n", 3, "may stand for decimals or for thousands")]
    [InlineData("a,b,y\n1,2,0\n3,1\n5,6,1\n", 3, "it has 2 cells, and the header on line 1 has 3")]
    [InlineData("a,b,y\n1,2,0\n3,4,5,1\n5,6,1\n", 3, "it has 4 cells")]
    [InlineData("a,b,y\n1,2,3,0\n3,4,5,1\n5,6,7,1\n", 2, "it has 4 cells, and the header on line 1 has 3")]
    [InlineData("1,2\n3,4,1\n5,6,0\n", 1, "it has 2 cells")]
    [InlineData("1,2x,7,0\n3,4,5,1\n5,6,1,0\n", 1, "may be a header or a row with a mistake")]
    [InlineData("a,b,y\n\"x\ny\",2,0\nx,1,0\n\"z,1,1\n", 5, "never closed")]
    [InlineData("a,b,y\nx,2,0\n\"5\" nail\",1,1\nz,3,1\n", 3, "has to be doubled")]
    [InlineData("a,b,y\n", null, "no rows")]
    public void A_fault_is_named_with_its_line_and_column(string text, int? line, string reason)
    {
        var fault = Assert.Throws<DataFormatException>(() => Load(text));
        Assert.Contains(reason, fault.Message);
        Assert.Equal(line, (int?)fault.Line);
    }

    [Fact]
    public void Gaps_are_dropped_or_filled_with_the_mean_and_a_level_of_their_own()
    {
        const string Text = "a,b,w,y\n1,u,1,0\n,v,2,1\n5,,3,1\n9,z,4,\n";
        var filled = Load(Text, new() { Missing = MissingCells.Fill, Weight = "w" });
        Assert.Equal([1, 0, 1, 0, 3, 0, 0, 1, 5, 1, 0, 0], filled.Features.ToMat().ToRowMajorArray());
        Assert.Equal([1, 2, 3], filled.Weights.ToArray());
        Assert.Equal([1, 1], Load(Text, new() { Missing = MissingCells.Drop, Weight = "w" }).Features.ToMat().ToRowMajorArray());
    }

    [Fact]
    public void Identifiers_dates_and_mixtures_are_pointed_out()
    {
        List<string> notices = [];
        Load("row,day,code,size,y\n" + string.Concat(Enumerable.Range(10, 20).Select(i => $"{i},2024-03-{i},{(i % 2 == 0 ? i % 8 : "ABCDEFGH"[i % 8].ToString())},{i % 3},{i % 2}\n")), new() { Notice = notices.Add });
        Assert.Collection(
            notices,
            notice => Assert.Contains("20 rows, 30 features; UTF-8, split at ',', decimal point; header on line 1; labels in column 5 ('y'), assumed; one-hot 'day', 'code'", notice),
            notice => Assert.Contains("'row' looks like an identifier", notice),
            notice => Assert.Contains("'day' looks like a date", notice),
            notice => Assert.Contains("'code' has both numbers and text", notice));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(1)]
    public void Many_chunks_of_numbers_read_exactly(double fill)
    {
        // Whole numbers first, so that the storage which they suggest proves too narrow.
        var table = Table.Random(12_000, 20, seed: 2, fill);
        table.X.MapIndexedInplace((row, _, value) => row < 9000 ? Math.Round(100 * value) : value);
        var data = Load(string.Concat(table.Y.Select((label, row) => string.Join(',', table.X.Row(row).Append(label).Select(value => value.ToString(CultureInfo.InvariantCulture))) + "\n")));
        Assert.Equal(table.X, data.Features.ToMat());
        Assert.Equal(table.X.Column(3).Average(), data.Layout.Columns[3].Mean, 1e-10);
    }

    [Fact]
    public void Quoted_line_breaks_may_straddle_chunks()
    {
        string[] notes = ["plain", "two\nlines, \"quoted\"", "a 5\" nail", string.Concat(Enumerable.Repeat("1,2,3\n", 300)) + "end"];
        var random = new Random(1);
        int[] picks = [.. Enumerable.Range(0, 4000).Select(_ => random.Next(4))];
        string text = "x,note,y\n" + string.Concat(picks.Select((pick, row) => $"{row},{(pick == 2 ? notes[2] : $"\"{notes[pick].Replace("\"", "\"\"", StringComparison.Ordinal)}\"")},{row % 2}\n"));
        var data = Load(text);
        Assert.Equal(picks.Select((pick, row) => (row, notes[pick])), data.Features.ToMat().EnumerateRows().Select(row => ((int)row[0], data.Layout.Columns[1].Levels![row.SubVector(1, 4).MaximumIndex()])));
        Assert.Equal(text.Count('\n') + 1, Assert.Throws<DataFormatException>(() => Load(text + "oops,plain,1\n")).Line);
    }

    [Fact]
    public void A_table_beyond_the_limit_on_width_is_refused() =>
        Assert.Contains("over 1048576 cells", Assert.Throws<DataFormatException>(() => Load(string.Concat(Enumerable.Repeat("1,", 1_100_000)) + "1\n")).Message);

    private Dataset<double> Load(string text, ReadOptions? options = null) => DataFile.Load<double>(Folder.Write("data", text), options);

    private static void AssertTidy(byte[] bytes, ReadOptions? options = null)
    {
        var data = DataFile.Load<double>(new MemoryStream(bytes), options);
        Assert.Equal(TidyFeatures, data.Features.ToMat().ToRowMajorArray());
        Assert.Equal(["yes", "no", "no"], data.Labels.ToArray().Select(data.Layout.LabelText));
        Assert.Equal(["Ayr, N", "Zürich"], data.Layout.Columns[1].Levels!);
    }
}
