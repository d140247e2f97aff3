using System.Text;

namespace Composable.Tests.Files;

public sealed class MutationTests : FileTests
{
    private const string Csv = "Title\nid;\"to\"\"wn\";price;sold\n1;Ayr;1,5;yes\n2;\"B;\nc\";-2e3;no\n3;Ayr;;no\n4;Ayr;7;yes\n";
    private const string Libsvm = "# note\n1 qid:2 1:0.5 3:-2\n-1\n1 2:1e-3 7:1 # end\n";

    private static readonly string[] Splinters = ["\"", ",", ";", "\n", "\r", ":", " ", "\t", "-", "e", "9", "0", "99999999999", "1e400", "NaN", "#", "%", "\0", "[", "]", "{", "}", "null", "\\ud800", "\uFEFF", "sep=", "."];

    [Theory]
    [InlineData(Csv)]
    [InlineData("1,2.5,3\n4,5,6\n7,8,9\n")]
    [InlineData(Libsvm)]
    public void A_damaged_data_file_gives_rows_or_a_located_error(string text) => Survives(text, (path, random) =>
    {
        var data = DataFile.Load<float>(path, new() { Missing = (MissingCells)random.Next(3), Notice = Assert.NotEmpty });
        Assert.Equal(data.Rows, data.Labels.Length);
        Assert.True(data.Columns > 1000 || DataFile.Load<double>(path, new() { Missing = MissingCells.Fill }).Features.ToMat().ForAll(double.IsFinite));
    });

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 3\n1 1 2.5\n3 1 -1\n3 3 4\n")]
    [InlineData("%%MatrixMarket matrix array integer general\n2 2\n1\n2\n3\n4\n")]
    public void A_damaged_matrix_gives_a_matrix_or_a_located_error(string text) => Survives(text, (path, _) => Assert.True(MatrixMarket.Load<double>(path).Rows >= 0));

    [Theory]
    [InlineData(Csv, "--missing fill")]
    [InlineData(Libsvm, "--loss softmax")]
    public void A_damaged_model_or_file_to_predict_gives_predictions_or_a_located_error(string text, string flags)
    {
        Train(text, flags).Succeeds();
        static void Apply(LinearModel model, string path) => Assert.NotEmpty(model.Predict(DataFile.LoadFor<double>(model, path).Features));
        Survives(File.ReadAllText(ModelPath), (path, _) => Apply(ModelFile.Load(path), Folder.PathOf("data")));
        var whole = ModelFile.Load(ModelPath);
        Survives(text, (path, _) => Apply(whole, path));
    }

    private void Survives(string text, Action<string, Random> read)
    {
        int[] outcomes = new int[2];
        for (int seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            List<byte> bytes = [.. Encoding.UTF8.GetBytes(text)];
            for (int edits = 1 + random.Next(3); edits > 0; edits--)
            {
                int at = random.Next(bytes.Count + 1);
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(20) == 0 ? bytes.Count : random.Next(3)));
                bytes.InsertRange(at, random.Next(4) switch { 0 => [], 1 => [(byte)random.Next(256)], _ => Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]) });
            }

            string path = Folder.Write("mutant", [.. bytes]);
            var fault = Record.Exception(() => read(path, random));
            Assert.True(fault is null || (fault is DataFormatException or ArgumentException && fault.Message.Contains(Folder.PathOf(""), StringComparison.Ordinal)), $"{Encoding.UTF8.GetString([.. bytes])}\n{fault}");
            outcomes[fault is null ? 0 : 1]++;
        }

        Assert.DoesNotContain(0, outcomes);
    }
}
