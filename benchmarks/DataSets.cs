namespace Composable.Benchmarks;

internal static class DataSets
{
    public static string? Folder { get; } = Environment.GetEnvironmentVariable("COMPOSABLE_DATA");

    public static string PathOf(string name) => Path.Combine(Folder ?? throw new InvalidOperationException("Set COMPOSABLE_DATA."), name);

    public static Dataset<double> Load(string name) => DataFile.Load<double>(PathOf("libsvm/" + name));

    public static IEnumerable<double[]> Rows(this Dataset<double> data) => Enumerable.Range(0, data.Rows).Select(index =>
    {
        double[] row = new double[data.Columns];
        data.Features.CopyRow(index, row);
        return row;
    });

    /// <summary>Columns with mean 0 and variance 1.</summary>
    public static Dataset<double> Standardized(this Dataset<double> data)
    {
        double[][] rows = [.. data.Rows()];
        for (int j = 0; j < data.Columns; j++)
        {
            double mean = rows.Average(row => row[j]), deviation = Math.Sqrt(rows.Average(row => Math.Pow(row[j] - mean, 2)));
            foreach (double[] row in rows)
                row[j] = deviation > 1e-12 ? (row[j] - mean) / deviation : 0;
        }

        return new Dataset<double>(DataMatrix.Dense(rows), data.Labels);
    }

    /// <summary>20 Newsgroups with unit rows, the first ten groups against the rest.</summary>
    public static Dataset<double> UnitNews()
    {
        var data = Load("news20");
        List<int> starts = [0], columns = [];
        List<double> values = [];
        foreach (double[] row in data.Rows())
        {
            double norm = Norms.Euclidean<double>(row);
            for (int j = 0; row.AsSpan(j).IndexOfAnyExcept(0.0) is >= 0 and var skipped; j++)
            {
                columns.Add(j += skipped);
                values.Add(row[j] / norm);
            }

            starts.Add(values.Count);
        }

        var features = DataMatrix.Sparse<double>([.. starts], [.. columns], [.. values], data.Columns);
        return new Dataset<double>(features, [.. data.Labels.ToArray().Select(label => label <= 10 ? 1.0 : -1.0)]);
    }
}
