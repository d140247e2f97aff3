namespace Composable.Tests.Files;

/// <summary>What people leave in a table besides its rows, and cells that are not what they seem.</summary>
public sealed class TableNoteTests : FileTests
{
    private const string Top = "day,wind,town,y\n1,12,Ayr,0.5\n2,25,Ely,1.5\n";
    private const string Bottom = "3,14,Ayr,4\n4,28,Ely,2.5\n";

    [Theory]
    [InlineData("# sensor swapped", 1)]
    [InlineData("// checked, twice\n  % and again; by Jo", 2)]
    [InlineData("# 1,2,3,4,5,6", 1)]
    public void A_comment_that_cannot_be_a_row_is_passed_over(string notes, int count)
    {
        var run = Train($"{Top}{notes}\n{Bottom}").Succeeds();
        Assert.Contains($"on line 4, looks like a comment. It was passed over{(count == 1 ? "." : ", as was 1 more")}", run.Errors);
        AssertFitsAs(Top + Bottom, run);
    }

    [Theory]
    [InlineData("#9,30,Ely,7", "a comment")]
    [InlineData("# swapped,,,", "a comment")]
    [InlineData("South station\nday,wind,town,y", "a title")]
    [InlineData("South station,,,", "a title")]
    [InlineData("Spring, 2024", "a title")]
    [InlineData("2024-03-01", "a title")]
    [InlineData("2024", "a title")]
    [InlineData("----------", "a title")]
    [InlineData("no.,km/h,,°C", "a row of units")]
    [InlineData(",km/h,,", "a row of units")]
    [InlineData("Subtotal,37,,2", "a row of totals")]
    [InlineData("Average,18.5,,1", "a row of totals")]
    public void Any_other_note_is_named_and_the_offer_passes_over_it(string note, string kind)
    {
        var run = Train($"{Top}{note}\n{Bottom}");
        run.IsRefused("line 4", $"looks like {kind}");
        Assert.DoesNotContain("quotes", run.Errors);
        AssertFitsAs(Top + Bottom, Shell.Run(run.Offers[0]).Succeeds());
    }

    [Theory]
    [InlineData("9")]
    [InlineData("9,30")]
    [InlineData("9;30;Ely;7")]
    [InlineData("9 30 Ely 7")]
    public void A_damaged_row_is_no_note(string row) =>
        Train($"{Top}{row}\n{Bottom}", "--skip-notes").IsRefused("line 4", "the header on line 1 has 4");

    [Theory]
    [InlineData("#b,3,900", "a comment")]
    [InlineData("North total,3,900", "a row of totals")]
    public void A_note_that_reads_as_a_row_is_pointed_out_in_any_chunk(string note, string kind)
    {
        string rows = string.Concat(Enumerable.Range(0, 40_000).Select(row => $"{"ab"[row % 2]},{row % 7},{row % 5}.5\n"));
        string text = $"site,x,y\n{rows}{note}\n{rows}";
        var run = Train(text, "--ignore site").Succeeds();
        Assert.Matches($"on line 40002, looks like {kind}. It was read as a row.*--skip-notes", run.Errors);
        Assert.Equal((80_001, 80_000), (run.Number("rows"), Train(text, "--skip-notes --stream").Succeeds().Number("rows")));
    }

    [Theory]
    [InlineData("hue,x,y\n#FF0000,1,2.5\n#00FF00,2,3\n#0000FF,4,1\n")]
    [InlineData("a,x,y\n#N/A,1,2.5\n5,2,3\n7,4,1\n")]
    public void Values_that_start_as_comments_do_stay_rows(string text) =>
        Assert.Equal(3, Train(text, "--skip-notes --missing fill").Succeeds().Number("rows"));

    [Theory]
    [InlineData("")]
    [InlineData("--skip-notes")]
    public void A_header_in_another_order_is_never_passed_over(string flags)
    {
        var run = Train($"{Top}wind,day,town,y\n14,3,Ayr,4\n28,4,Ely,2.5\n", flags);
        run.IsRefused("line 4", "in another order");
        Assert.DoesNotContain("Try:", run.Errors);
    }

    [Fact]
    public void A_padded_title_is_pointed_out_where_gaps_are_filled() => Assert.Contains(
        "'Second year,,', on line 4, looks like a title. It was read as a row",
        Train("kind,a,b\nelm,1,2\noak,2,5\nSecond year,,\nelm,3,1\noak,1,4\n", "--label kind --missing fill").Succeeds().Errors);

    [Theory]
    [InlineData("1.5 2.25 4 0.5 8.25", true)]
    [InlineData("10.33 10.33 -3.33 10.33 27.67", true)]
    [InlineData("1.5 2.25 4 0.5 8.5", false)]
    [InlineData("1 -1 1 -1 1 1", false)]
    public void A_last_row_of_sums_is_pointed_out_without_a_caption(string labels, bool isSum)
    {
        string rows = string.Concat(labels.Split(' ').Select((label, row) => $"{row * row % 5},{label}\n"));
        Assert.Equal(isSum, Train("x,y\n" + rows).Succeeds().Errors.Contains("is the sum of all the others", StringComparison.Ordinal));
    }

    [Fact]
    public void A_credit_beside_bare_amounts_is_no_unit() => Assert.Contains(
        "'due' has both numbers and text", Train("due,y\n4.50 CR,1.5\n7.25 CR,2\n3.00,4\n1.75 CR,3\n").Succeeds().Errors);

    [Theory]
    [InlineData("")]
    [InlineData("--stream")]
    public void Codes_with_leading_zeros_are_found_far_down(string flags)
    {
        var rows = Enumerable.Range(0, 70_000).Select(row => $"{row % 7},{(row == 60_000 ? 6103 : 35_000 + row % 9):00000},{row % 5}.5\n");
        Assert.Contains("'zip' has numbers with leading zeros, such as '06103'", Train("x,zip,y\n" + string.Concat(rows), flags).Errors);
    }

    [Fact]
    public void Many_comments_do_not_decide_the_tables_shape()
    {
        string comments = string.Concat(Enumerable.Repeat("# one more remark\n", 12));
        AssertFitsAs(Top + Bottom, Train(Top + comments + Bottom).Succeeds());
    }

    [Fact]
    public void Stray_words_become_gaps_by_the_first_offer_and_the_model_remembers()
    {
        string Rows(string one, string other) => "x,y\n" + string.Concat(
            Enumerable.Range(0, 500).Select(row => $"{row switch { 70 => one, 400 => other, _ => $"{row % 9}" }},{row % 4}.5\n"));
        var run = Train(Rows("broken", "n.d."));
        run.IsRefused("line 72", "'broken' is not a number");
        var mended = Shell.Run(run.Offers[0]).Succeeds();
        string[] predictions = Predict(Rows("broken", "lost")).Succeeds().Lines;
        AssertFitsAs(Rows("", ""), mended, "--missing fill");
        Assert.Equal(Predict(Rows("", "")).Lines, predictions);
        Train(Rows("1", "2"), "--text x --numbers x").IsRefused("both text and numbers");
    }

    [Fact]
    public void Codes_with_leading_zeros_are_pointed_out()
    {
        const string Text = "zip,depth,y\n10001,05.5,1.5\n02139,10,2\n10001,0,3\n";
        Assert.Matches("'zip' has numbers with leading zeros, such as '02139'.*--text zip", Train(Text).Succeeds().Errors);
        Assert.DoesNotContain("leading zeros", Train(Text, "--numbers zip").Succeeds().Errors);
        Assert.DoesNotContain("leading zeros", Train(Text, "--text zip").Succeeds().Errors);
        Assert.Equal(["02139", "10001"], ModelFile.Load(ModelPath).Layout.Columns[0].Levels!);
    }

    [Fact]
    public void A_text_beyond_the_limit_is_refused_wherever_it_would_become_a_name()
    {
        string text = new('w', Limits.CellBytes + 1);
        var run = Train($"note,x,y\nok,1,0\n{text},2,1\nok,3,1\n");
        run.IsRefused("line 3", "column 1 ('note')", "limit of 64 KiB");
        Assert.Equal(1, Shell.Run(run.Offers.Single()).Succeeds().Number("features"));
        Train($"{text},y\n1,0\n2,1\n").IsRefused("line 1", "limit of 64 KiB");
        Train($"yes 1:1\n{text} 1:2\n").IsRefused("line 2", "limit of 64 KiB");
        Train($"note,y\nok,0\n{text[1..]},1\n").Succeeds();
    }

    private void AssertFitsAs(string tidy, Shell run, string flags = "")
    {
        var expected = Train(tidy, flags).Succeeds();
        Assert.All((string[])["rows", "features", "objective"], name => Assert.Equal(expected.Number(name), run.Number(name)));
    }
}
