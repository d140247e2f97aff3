using System.Text;

namespace Composable.Tests.Files;

/// <summary>ARFF as Weka's own reader cuts and checks it.</summary>
public sealed class ArffTests : FileTests
{
    private const string Head = "@relation r\n@attribute a numeric % size\n@attribute c {x y} % {colour}\n@attribute t real\n@data\n";

    [Theory]
    [InlineData("1,x,2\n0,y,3\n", null)]
    [InlineData("1 x,2\n0\t'y' , 3 % it's {fine}\n", null)]
    [InlineData("{0 1, 2 2} % note }\n{1 y 2 3}\n", null)]
    [InlineData("1,x,2\n0,y,3 {4}\n", 4.0)]
    [InlineData("1,x,2,{1}\n0,y,3, { 0.5 } % half\n", 0.5)]
    [InlineData("{0 1,2 2}\n{1 y,2 3}, {4}\n", 4.0)]
    public void Blanks_comments_and_weights_are_read_in_any_row(string rows, double? weight)
    {
        var data = Load(Head + rows);
        Assert.Equal([1, 1, 0, 0, 0, 1], data.Features.ToMat().ToRowMajorArray());
        Assert.Equal([2, 3], data.Labels.ToArray());
        Assert.Equal(weight is { } own ? [1, own] : [], data.Weights.ToArray());
        Assert.Equal(3, data.Layout.TableWidth);
    }

    [Theory]
    [InlineData("1,z,2", "'z' is not among the values that the attribute 'c' declares")]
    [InlineData("1,X,2", "'X' is not among")]
    [InlineData("1,'?',2", "'?' is not among")]
    [InlineData("1,x y,2", "'x y' is not among")]
    [InlineData("{1 z}", "'z' is not among")]
    [InlineData("{0 1, 0 2}", "index 0 twice")]
    [InlineData("1,x,2 7", "4 values")]
    [InlineData("1,'x,2", "never closed")]
    [InlineData("1,x,2 {-1}", "weight '-1'")]
    [InlineData("1,x {3},2", "braces")]
    public void A_row_that_breaks_the_declarations_is_refused(string row, string reason)
    {
        var fault = Assert.Throws<DataFormatException>(() => Load($"{Head}1,x,2\n{row}\n"));
        Assert.Contains(reason, fault.Message);
        Assert.Equal(7, fault.Line);
    }

    [Fact]
    public void No_row_is_taken_for_a_header_a_rule_or_a_note()
    {
        var data = Load("@relation r\n@attribute a {a,---,#1,Total}\n@attribute class {class,---}\n@data\n---,---\na,class\n#1,---\nTotal,class\n");
        Assert.Equal((4, 4), (data.Rows, data.Columns));
    }

    [Fact]
    public void Values_with_spaces_may_lack_quotes_where_commas_part_them_in_the_declaration_too()
    {
        var data = Load("@relation r\n@attribute hue {dark red, blue}\n@attribute y real\n@data\ndark red,1\nblue,2\n");
        Assert.Equal(["blue", "dark red"], data.Layout.Columns[0].Levels!);
    }

    [Fact]
    public void A_weight_counts_as_repeats_even_far_down_and_the_model_needs_none()
    {
        string rows = string.Concat(Enumerable.Range(0, 50_000).Select(row => $"{row % 5},{"xy"[row % 2]},{row % 3}.5\n"));
        double repeated = Train(Head + rows + "9,y,400\n9,y,400\n9,y,400\n", "--l2 0.1").Succeeds().Number("objective");
        Near.Equal(repeated, Train(Head + rows + "9,y,400 {3}\n", "--l2 0.1").Succeeds().Number("objective"), 1e-6);
        Assert.Equal(Predict(Head + "1,x,2 {5}\n").Succeeds().Lines, Predict("1,x,2\n").Succeeds().Lines);
        Train(Head + "9,y,400 {3}\n", "--weight a").IsRefused("weights in braces");
    }

    private static Dataset<double> Load(string text) => DataFile.Load<double>(new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
