namespace Composable.Cli;

/// <summary>Applies the weights that flags give.</summary>
internal static class Weighting
{
    public static Dataset<double> FromFile(Dataset<double> data, string path, InputTexts texts)
    {
        if (!data.Weights.IsEmpty)
            throw new ArgumentException("--weight and --weight-file do not go together.");

        using var text = texts.Open(path);
        List<double> weights = [];
        for (long chunk = 0, before = 0; chunk < text.Chunks; chunk++)
        {
            using var lines = text.Read((int)chunk);
            while (lines.TryNextLine(out var line))
            {
                if ((line = line[System.Text.Ascii.Trim(line)]).IsEmpty)
                    continue;

                bool isNumber = NumberText.TryParse(line, out double weight);
                if (!(isNumber && weight >= 0))
                {
                    string complaint = isNumber ? $"{weight} is negative" : NumberText.Complaint(line);
                    throw new DataFormatException(text.Name, before + lines.Lines, $"the weight {complaint}.");
                }

                weights.Add(weight);
            }

            before += lines.Lines;
        }

        return Faults.Blame(text.Name, () => data.WithWeights([.. weights]));
    }

    public static DataSource<double> ByClass(DataSource<double> data, string list)
    {
        if (list == "balanced")
            return data.WithBalancedClasses();

        Dictionary<double, double> weights = [];
        foreach (string pair in list.Split(',', StringSplitOptions.TrimEntries))
        {
            int equals = pair.LastIndexOf('=');
            if (equals <= 0 || NumberText.Parse(pair[(equals + 1)..]) is not { } weight)
            {
                throw new ArgumentException(
                    $"--class-weight takes 'balanced' or a list such as yes=3,no=1, but has {NumberText.Quote(pair)}.");
            }

            var (name, levels) = (pair[..equals], data.Layout.Label?.Levels);
            double? label = levels is null ? NumberText.Parse(name) : levels.ToList().IndexOf(name) is >= 0 and var code ? code : null;
            if (label is null)
            {
                string suggestion = Spelling.Suggest(name, levels ?? []);
                throw new ArgumentException(
                    $"There is a weight for class {NumberText.Quote(name)}, but no row has that label.{suggestion}");
            }

            if (!weights.TryAdd(label.Value, weight))
                throw new ArgumentException($"--class-weight has class {NumberText.Quote(name)} twice.");
        }

        return data.WithClassWeights(weights);
    }
}
