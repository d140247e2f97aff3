using static System.FormattableString;

namespace Composable.Tests.Interop;

/// <summary>Tables with numbers, texts and gaps, whose label depends on all of them.</summary>
internal static class Listings
{
    public static readonly string[] Towns = ["Åre", "北京", "New Town", "NA", "north", "North"];

    private static readonly string[] Answers = ["yes", "Yes", "NO", "no"];

    /// <summary>A label that suits the loss, and rises with the score.</summary>
    public static string Label(string loss, double score) => loss switch
    {
        "logistic" or "squared-hinge" => score > 0 ? "sold" : "kept",
        "softmax" => score > 0.5 ? "fast" : score > -0.5 ? "slow" : "never",
        "poisson" => Invariant($"{Math.Round(Math.Exp(1 + (score / 2)))}"),
        _ => Invariant($"{score:F3}"),
    };

    /// <summary>The numbers are multiples of 1/8, which floats hold exactly. One cell in eight is a gap.</summary>
    public static string Csv(string loss, int rows, int seed, string[] towns)
    {
        var random = new Random(seed);
        string OrGap(string cell) => random.Next(8) == 0 ? "" : cell;
        string Row()
        {
            var (size, age) = (random.Next(200, 1200) / 8.0, random.Next(-3, 4));
            var (town, answer) = (random.Next(towns.Length), random.Next(Answers.Length));
            double score = ((size - 90) / 50) - (0.2 * age) + (0.3 * (town - 2.5)) + (answer < 2 ? 0.5 : -0.5) + random.NextDouble() - 0.5;
            string[] cells =
                [OrGap(towns[town]), OrGap(Invariant($"{size}")), Label(loss, score), OrGap(Answers[answer]), OrGap(Invariant($"{age}"))];
            return string.Join(',', cells) + "\n";
        }

        return "town,floor area,label,garden,age\n" + string.Concat(Enumerable.Range(0, rows).Select(_ => Row()));
    }
}
