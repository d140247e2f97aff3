/// <summary>A customer's review of a purchase, and whether they would buy it again.</summary>
internal sealed record Review(string Text, string Shop, float Price, bool Liked)
{
    private static readonly string[] Praise = ["great", "sturdy", "quick", "lovely", "perfect"];
    private static readonly string[] Blame = ["broken", "late", "flimsy", "noisy", "awful"];
    private static readonly string[] Things = ["kettle", "lamp", "chair", "radio", "parcel", "cable", "handle", "box"];
    private static readonly string[] Shops = ["north", "south", "online"];

    /// <summary>Reviews of three short remarks each, most of which agree with the verdict.</summary>
    public static Review[] Invent(int count, int seed)
    {
        var random = new Random(seed);
        string Pick(string[] words) => words[random.Next(words.Length)];
        string Remark(bool liked) => $"{Pick(liked == (random.NextDouble() < 0.85) ? Praise : Blame)} {Pick(Things)}";
        Review Next(bool liked) =>
            new($"{Remark(liked)} {Remark(liked)} {Remark(liked)}", Pick(Shops), random.Next(5, liked ? 80 : 100), liked);
        return [.. Enumerable.Range(0, count).Select(_ => Next(liked: random.Next(2) == 1))];
    }
}
