using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Composable.Tests.CommandLine;

/// <summary>A file to predict from is read as the model's own table was, and its predictions can be joined back.</summary>
public sealed class RememberedRulesTests : FileTests
{
    private const string Houses = "id,size,sold\nA,-9,no\nB,-8,no\nC,8,yes\nD,11,yes\n";

    private int Format => JsonElement.Parse(File.ReadAllText(ModelPath)).GetProperty("formatVersion").GetInt32();

    [Theory]
    [InlineData("x\ty\n1.200\t12\n900\t9\n2.400\t24\n", "--thousands .", "x\n1.500\n", 2)]
    [InlineData("x,y\n\"1,200.00\",12\n900,9\n", "", "x\n\"1,500\"\n", 2)]
    [InlineData("x,y\n12 kg,12\n9 kg,9\n", "", "x\n15 kg\n", 2)]
    [InlineData("x,y\nTRUE,15\ntrue,15\nFalse,0\n", "", "x\nTrue\n", 2)]
    [InlineData("x,y\nyes,15\nyes,15\nno,0\n", "", "x\nYES\n", 1)]
    [InlineData("x\tz\ty\n1,200\t0\t12\n0,900\t0\t9\n", "--decimal ,", "x\tz\n1,500\t0\n", 1)]
    [InlineData("x:z:y\n12:0:12\n9:0:9\n", "--separator :", "x:z\n15:0\n", 1)]
    [InlineData(",x,y\n1,12,12\n2,9,9\n", "", "x\n15\n", 1)]
    [InlineData("0,1,2\n12.5,0,12.5\n9.5,0,9.5\n", "", "0,1\n15,0\n", 2)]
    [InlineData("town,2019,2020\nA,12,12\nA,9,9\n", "", "town,2019\nA,15\n", 2)]
    public void The_model_remembers_how_its_table_was_read(string training, string flags, string next, int format)
    {
        Train(training, flags + " --loss squared --l2 0").Succeeds();
        Assert.Equal(format, Format);
        Assert.Equal(15, double.Parse(Predict(next).Succeeds().Lines.Single(), CultureInfo.InvariantCulture), 1e-4);

        string written = File.ReadAllText(ModelPath);
        ModelFile.Load(ModelPath).Save(ModelPath);
        Assert.Equal(written, File.ReadAllText(ModelPath));
    }

    [Fact]
    public void The_model_remembers_a_code_page()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        string path = Folder.Write("data", cyrillic.GetBytes("город,y\nОмск,a\nТула,b\n"));
        Shell.Run("train", path, "--encoding", "windows-1251", "--header", "--model", ModelPath).Succeeds();
        Assert.Equal(["a", "b"], Shell.Run("predict", path, "--model", ModelPath).Succeeds().Lines);
        Assert.Equal(["b"], Predict("город\nТула\n").Succeeds().Lines);
    }

    [Fact]
    public void A_mark_is_in_doubt_where_the_model_knows_a_column_to_be_in_the_thousands()
    {
        Train("x,z,y\n1200,1,0\n2400,2,1\n").Succeeds();
        Predict("x,z\n1500,1.125\n1500,950\n").Succeeds();
        var run = Predict("x,z\n2.400,2\n");
        run.IsRefused("decimals or for thousands");
        Assert.Equal(["1"], Shell.Run(run.Offers[0]).Succeeds().Lines);
    }

    [Fact]
    public void Another_unit_is_refused_and_a_missing_one_pointed_out()
    {
        Train("w,y\n12 kg,0\n15 kg,1\n").Succeeds();
        Predict("w\n30 lb\n").IsRefused("line 2", "has the unit 'lb'", "'kg'");
        Assert.Contains("taken to be in 'kg'", Predict("w\n30\n").Succeeds().Errors);
    }

    [Fact]
    public void A_model_of_format_1_keeps_its_row_numbers_units_and_spellings()
    {
        File.WriteAllText(ModelPath, """
            {"formatVersion":1,"loss":"squared","classes":[],"firstIndex":1,"intercepts":[0],"weights":[[1,10,20,100,200]],
             "table":{"width":4,"hasHeader":true,"fillsMissing":false,"label":{"name":"y","position":3},"columns":[
              {"name":"1","position":0,"mean":2},{"name":"w","position":1,"levels":["12 kg","9 kg"]},
              {"name":"f","position":2,"levels":["TRUE","true"]}]}}
            """);
        Assert.Equal(["111", "222", "3"], Predict(",w,f\n1,12 kg,TRUE\n2,9 kg,true\n3,5 kg,True\n").Succeeds().Lines);
    }

    [Fact]
    public void A_fit_goes_on_from_a_model_that_has_row_numbers()
    {
        string start = Folder.Write("start.json", """
            {"formatVersion":1,"loss":"squared","classes":[],"firstIndex":1,"intercepts":[0],"weights":[[1,2]],
             "table":{"width":3,"hasHeader":true,"fillsMissing":false,"label":{"name":"y","position":2},"columns":[
              {"name":"1","position":0,"mean":2},{"name":"x","position":1,"mean":0}]}}
            """);
        Assert.Equal(2, Train(",x,y\n1,5,0.5\n2,3,1\n3,4,2\n", $"--start {start}").Succeeds().Number("features"));
    }

    [Fact]
    public void A_row_of_empty_cells_keeps_its_place()
    {
        const string Training = "a,b,y\n1,2,1.5\n2,1,0\n3,4,3\n", Gappy = "a,b\n1,2\n,\n\n2,1\n";
        Train(Training, "--missing fill").Succeeds();
        Assert.Equal(3, Predict(Gappy).Succeeds().Lines.Length);
        Assert.Equal(1.5, double.Parse(Predict(Gappy).Lines[1], CultureInfo.InvariantCulture), 1e-3);
        Train(Training).Succeeds();
        Assert.Equal([false, true, false], Predict(Gappy).Succeeds().Lines.Select(string.IsNullOrEmpty));
    }

    [Fact]
    public void Labels_that_the_model_never_saw_are_counted_and_shown()
    {
        Train("1 1:2\n-1 1:-2\n").Succeeds();
        Assert.Contains("1 of 2 rows has a label that the model has not seen: '0'. Its classes are '-1', '1'",
            Predict("1 1:2\n0 1:-2\n").Errors);

        Train(Houses, "--ignore id").Succeeds();
        var run = Predict("size,sold\n9,yes.\n-9,no.\n", "--json").Succeeds();
        Assert.Contains("'no.', 'yes.'. Its classes are 'no', 'yes'", run.Errors);
        Assert.Equal(["rows"], run.Json.EnumerateObject().Select(field => field.Name));
    }

    [Fact]
    public void Kept_columns_and_a_header_make_a_table_with_a_line_for_each_row()
    {
        const string Next = "size;id;note\n9;\"x,\"\"1\";a\n;007;b\n-9;-3;c\n";
        Train(Houses, "--ignore id").Succeeds();
        Assert.Equal(["yes", "", "no"], Predict(Next, "--missing drop").Succeeds().Lines);
        Assert.Equal(["prediction", "yes", "\"\"", "no"], Predict(Next, "--missing drop --output-header").Lines);
        Assert.Equal(
            ["note,id,prediction", "a,\"x,\"\"1\",yes", "b,007,", "c,-3,no"],
                Predict(Next, "--missing drop --keep note,id --output-header").Lines);

        string[] lines = Predict(Next, "--missing drop --keep 3 --output-header --probabilities").Lines;
        Assert.Equal(("note,prediction,probability_no,probability_yes", "b,,,"), (lines[0], lines[2]));
        Predict(Houses, "--keep name").IsRefused("--keep names 'name'");
        Predict("1:2\n", "--keep 1").IsRefused("--keep is for tables");
    }

    [Fact]
    public void Kept_cells_stay_with_their_rows_across_chunks()
    {
        Train(Houses, "--ignore id").Succeeds();
        var rows = Enumerable.Range(0, 60_000).Select(row => (Id: row, Size: (row % 3) switch { 0 => "-9", 1 => "9", _ => "" })).ToList();
        Assert.Equal(
            rows.Select(row => $"{row.Id},{row.Size switch { "-9" => "no", "9" => "yes", _ => "" }}"),
            Predict("id,size\n" + string.Concat(rows.Select(row => $"{row.Id},{row.Size}\n")), "--missing drop --keep id").Lines);
    }
}
