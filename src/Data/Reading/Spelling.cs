namespace Composable;

internal static class Spelling
{
    private const int LongestWord = 100;

    /// <summary>A question that offers the nearest choice, with a space before it, or nothing if none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> choices)
    {
        int mostEdits = Math.Max(1, typed.TrimStart('-').Length / 3);
        bool Completes(string choice) => typed.Length >= 3 && choice.StartsWith(typed, StringComparison.OrdinalIgnoreCase);
        var near = choices.Where(choice => Math.Max(choice.Length, typed.Length) <= LongestWord)
            .Select(choice => (Choice: choice, Edits: Distance(typed.ToUpperInvariant(), choice.ToUpperInvariant())))
            .Where(pair => pair.Edits <= mostEdits || Completes(pair.Choice))
            .OrderBy(static pair => pair.Edits);
        return near.Select(static pair => $" Did you mean {NumberText.Quote(pair.Choice)}?").FirstOrDefault("");
    }

    /// <summary>The fewest insertions, deletions, replacements and swaps of neighbours between two words.</summary>
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int byAddingOrRemoving = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                int byReplacing = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(byAddingOrRemoving, byReplacing);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
