using System.Text;

namespace Composable.Tests.Files;

/// <summary>Tables as other programs and people write them, against the numbers that they mean.</summary>
public sealed class TableFormTests
{
    private readonly List<string> _notices = [];

    [Theory]
    [InlineData("\"a\" \"b\" \"y\"\n\"1\" 1.5 7 0.5\n\"2\" -2 8.25 3\n\"3\" 4 9 6.5\n", "row names")]
    [InlineData("a\tb\ty\nAyr\t1.5\t7\t0.5\nEly\t-2\t8.25\t3\nRye\t4\t9\t6.5\n", "row names")]
    [InlineData(",a,b,y\n0,1.5,7,0.5\n1,-2,8.25,3\n2,4,9,6.5\n", "row names")]
    [InlineData("\"\";\"a\";\"b\";\"y\"\n\"7\";1,5;7;0,5\n\"3\";-2;8,25;3\n\"9\";4;9;6,5\n", "row names")]
    [InlineData(",a,b,y\n0,1.5,7,0.5\n# moved\n1,-2,8.25,3\n2,4,9,6.5\n", "row names")]
    [InlineData("0,1,2\n1.5,7,0.5\n-2,8.25,3\n4,9,6.5\n", "counts up by one")]
    [InlineData("2019,2020,2021\n1.5,7,0.5\n-2,8.25,3\n4,9,6.5\n", "counts up by one")]
    [InlineData("0,1,2\n1.5,7,0.5\n0,1,2\n-2,8.25,3\n4,9,6.5\n", "header is repeated")]
    [InlineData("a,b,y\n1.5,7,0.5\n\"a\", \"b\", \"y\"\n-2,8.25,3\n4,9,6.5\n", "header is repeated")]
    [InlineData("\uFEFFa,b,y\n1.5,7,0.5\n\uFEFFa,b,y\n-2,8.25,3\n\uFEFF4,9,6.5\n", "byte-order mark was passed over at the start of 2")]
    [InlineData("a b\t\ty\n1.5   7\t0.5\n -2  8.25\t3\n  4   9\t\t6.5\n", "spaces and tabs")]
    [InlineData("1.5\t7\t0.5\n-2\t\t8.25\t3\n4\t9\t6.5\n", "spaces and tabs")]
    [InlineData(" 1,5  7,00  0,5\n-2,0  8,25  3,0\n 4,0  9,00  6,5\n", "spaces and tabs, decimal comma")]
    [InlineData("a,b,y\n\"1,5\",7,\"0,5\"\n-2,\"8,25\",3\n4,9,\"6,5\"\n", "decimal comma")]
    [InlineData("# run of May\n# a b y\n1.5e+00 7 0.5\n-2 8.25 3\n4 9 6.5\n", "header on line 2")]
    [InlineData("| a | b | y |\n|---|--:|---|\n| 1.5 | 7 | 0.5 |\n| -2 | 8.25 | 3 |\n| 4 | 9 | 6.5 |\n", "header on line 1")]
    [InlineData("a    b     y\n---  ----  ---\n1.5  7     0.5\n-2   8.25  3\n4    9     6.5\n", "header on line 1")]
    [InlineData("a,b,y\n1.5 kg,7%,$0.50\n-2 kg,8.25%,$3\n4kg,9 %,$6.50\n", "without their units, in 'a', 'b', 'y'")]
    [InlineData("a,b,y\n1.5,7%,0.5\n-2,8.25,3\n4,9%,6.5\n", "numbers without a unit were taken to be in '%'")]
    [InlineData("y,b,y\n1.5,7,0.5\n-2,8.25,3\n4,9,6.5\n", "Columns 1 and 3 have the same name")]
    public void A_form_of_table_gives_its_numbers_and_a_notice(string text, string notice)
    {
        var data = Load(text);
        Assert.Equal([1.5, 7, -2, 8.25, 4, 9], data.Features.ToMat().ToRowMajorArray());
        Assert.Equal([0.5, 3, 6.5], data.Labels.ToArray());
        Assert.Contains(notice, string.Join('\n', _notices));
    }

    [Theory]
    [InlineData("8.9%|12%", 8.9, 12)]
    [InlineData("2,966.06|1,200", 2966.06, 1200)]
    [InlineData("2.966,06 €|1.200 €", 2966.06, 1200)]
    [InlineData("$1,200|-$950", 1200, -950)]
    [InlineData("$ (1,200.50)|$ -", -1200.5, 0)]
    [InlineData("(300.00)|12.5", -300, 12.5)]
    [InlineData("12,34,567.5|1,000", 1234567.5, 1000)]
    [InlineData("1'200.5|1 300", 1200.5, 1300)]
    [InlineData("'-3.5|'+2", -3.5, 2)]
    [InlineData("'-$1,200.50|$4", -1200.5, 4)]
    [InlineData("35,25-|1.200,50+", -35.25, 1200.5)]
    [InlineData("35-|7", -35, 7)]
    [InlineData("\u200E-3.5|\u061C-2", -3.5, -2)]
    [InlineData("35,25- €|4,50 €-", -35.25, -4.5)]
    [InlineData("12,- €|4,50 €", 12, 4.5)]
    [InlineData("–3.5|8", -3.5, 8)]
    [InlineData("1 year|3 years", 1, 3)]
    [InlineData("1.5D+02|−2.5e−1", 150, -0.25)]
    public void Numbers_are_read_as_written(string cells, double first, double second)
    {
        var data = Load("x\ty\n" + string.Concat(cells.Split('|').Select((cell, row) => $"{cell}\t{row}\n")));
        Assert.Equal([first, second], data.Features.ToMat().ToRowMajorArray());
    }

    [Theory]
    [InlineData("1st|2nd|3rd")]
    [InlineData("1Fam|2Story|1Fam")]
    [InlineData("2 years|10+ years|< 1 year")]
    [InlineData("5 kg|7 lb|9 oz")]
    [InlineData("735-739|715-719|690-694")]
    [InlineData("18+|65+|40+")]
    [InlineData("A-|B+|'85")]
    [InlineData("10:30|11:45|9:15")]
    [InlineData("12\" pipe|\"hi\" he said|ok")]
    public void Names_with_digits_or_quotes_stay_text(string cells)
    {
        var data = Load("y\tx\n" + string.Concat(cells.Split('|').Select((cell, row) => $"{row % 2}\t{cell}\n")), new() { Label = "y" });
        Assert.Equal(cells.Split('|').Distinct().Order(StringComparer.Ordinal), data.Layout.Columns.Single().Levels!);
    }

    [Theory]
    [InlineData("1,2,3\n2,3,4\n5,6,7\n")]
    [InlineData("0,1\n1,0\n1,1\n")]
    [InlineData("1,2,3,4\n2,5,1,7\n3,0,9,2\n")]
    public void A_row_that_counts_up_by_chance_stays_a_row(string text) => Assert.Equal(3, Load(text).Rows);

    [Fact]
    public void A_first_column_without_a_name_stays_if_it_holds_measurements_or_is_asked_for()
    {
        Assert.Equal(2, Load(",a,y\n0.5,1,0\n2.5,3,1\n").Columns);
        Assert.Equal([7, 9], Load(",a,y\n7,1,0\n9,3,1\n", new() { Label = "1" }).Labels.ToArray());
        Assert.Equal(1, Load(",a,y\n1,1,0\n2,3,1\n", new() { Ignore = ["1"] }).Columns);
    }

    [Theory]
    [InlineData("y\tx\tnote\n1\t1\tok\n0\t2\t\"big\n1\t3\tok\n1\t5\tpipe 12\"\n0\t6\tok\n", 3, "swallows the next 2 rows")]
    [InlineData("y,note,x\n1,ok,1\n0,\"big,2\n1,end\",3\n0,ok,6\n", 3, "swallows the next row")]
    [InlineData("x,y\n1,yes\n2,no\n3,NA\n", 4, "has no value, but 'NA'")]
    [InlineData("a,b,y\nm,kg,s\n1,2,3\n4,5,6\n7,8,9\n", 2, "units or more of the header")]
    [InlineData("a,b,y\n1,2,3\n4,5,6\nTotal,7,9\n", 4, "row of totals")]
    [InlineData("@relation r\n@attribute a numeric\n@attribute y {p,q}\n@data\n1,p\n\n2\n", 7, "1 values, and 2 attributes")]
    [InlineData("@relation r\n@attribute a numeric\n@attribute y {p,q}\n@data\n{2 1}\n", 5, "not an index from 0 to 1")]
    [InlineData("@relation r\n@attribute bag relational\n@data\n", 2, "is no @attribute")]
    [InlineData("@relation r\n@attribute a numeric\n", null, "no line @data")]
    public void What_would_be_misread_is_refused_with_its_line(string text, int? line, string reason)
    {
        var fault = Assert.Throws<DataFormatException>(() => Load(text));
        Assert.Contains(reason, fault.Message);
        Assert.Equal(line, (int?)fault.Line);
    }

    [Fact]
    public void A_last_row_of_totals_is_pointed_out()
    {
        Load("town,x,y\nAyr,1,2\nEly,3,4\nTotal,4,6\n");
        Assert.Contains(_notices, notice => notice.Contains("on line 4, looks like a row of totals", StringComparison.Ordinal));
    }

    [Fact]
    public void NA_among_labels_is_a_gap_unless_they_are_declared_text()
    {
        const string Text = "x,y\n1,EU\n2,NA\n3,SA\n";
        Assert.Equal(["EU", "SA"], Load(Text, new() { Missing = MissingCells.Drop }).Layout.Label!.Levels!);
        Assert.Equal(["EU", "NA", "SA"], Load(Text, new() { Text = ["y"] }).Layout.Label!.Levels!);
    }

    [Fact]
    public void Truth_words_are_one_value_in_any_case_across_chunks()
    {
        string Rows(string yes, string no) => string.Concat(Enumerable.Repeat($"{yes},Up,{yes}\n{no},up,{no}\n", 20_000));
        var data = Load("flag,way,y\n" + Rows("true", "False") + Rows("TRUE", "false"));
        Assert.Equal(["False", "true"], data.Layout.Label!.Levels!);
        Assert.Equal([40_000, 40_000, 40_000, 40_000], data.Features.ToMat().ColumnSums());
        Assert.Equal([1, 0], data.Labels[^2..].ToArray());
    }

    [Theory]
    [InlineData("1.5, 'dark, red', 3, yes\n% a note\n0,\"it's\",1,no % another\n?,'dark, red',3,no\n")]
    [InlineData("{0 1.5, 2 3}\n{1 'it\\'s', 3 no}\n{0 ?, 2 3, 3 no}\n")]
    public void Arff_keeps_its_names_and_declared_types(string rows)
    {
        const string Head = "% made up\r\n@RELATION r\r\n@attribute 'leaf size' REAL\n@attribute hue {'dark, red', \"it's\"}\n"
            + "@attribute grade{1,3}\n@attribute play {yes, no}\n@outputs play\n\n@DATA\n";
        var data = Load(Head + rows, new() { Missing = MissingCells.Fill });
        Assert.Equal(["leaf size", "hue", "grade"], data.Layout.Columns.Select(column => column.Name));
        Assert.Equal(["dark, red", "it's"], data.Layout.Columns[1].Levels!);
        Assert.Equal([1.5, 1, 0, 0, 1, 0, 0, 1, 1, 0, 0.75, 1, 0, 0, 1], data.Features.ToMat().ToRowMajorArray());
        Assert.Equal(["yes", "no", "no"], data.Labels.ToArray().Select(data.Layout.LabelText));
    }

    private Dataset<double> Load(string text, ReadOptions? options = null) =>
        DataFile.Load<double>(new MemoryStream(Encoding.UTF8.GetBytes(text)), (options ?? new()) with { Notice = _notices.Add });
}
