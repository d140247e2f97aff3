namespace Composable;

internal static class Links
{
    /// <summary>Linux gives up after as many.</summary>
    private const int MostLinks = 40;

    /// <summary>
    /// A path with every symbolic link replaced by its target, short of a link that stands for an open descriptor.
    /// The runtime's own way takes a ".." in a target from the folder as it was named, which may be a link itself.
    /// </summary>
    public static string Resolve(string path)
    {
        if (Path.EndsInDirectorySeparator(path))
            throw new IOException(Directory.Exists(path) ? "It is a folder." : "Its name ends as a folder's does.");

        var ahead = new Stack<string>();
        string reached = Enter(Path.GetFullPath(path), from: "", ahead);
        for (int links = 0; ahead.TryPop(out string? name);)
        {
            string next = Path.GetFullPath(Path.Join(reached, name));
            bool isDescriptor = ahead.Count == 0 && Descriptor.NamedBy(next) is not null;
            if (isDescriptor || new FileInfo(next).LinkTarget is not { } target)
                reached = next;
            else if (++links <= MostLinks)
                reached = Enter(target, reached, ahead);
            else
                throw new IOException("Its symbolic links form a loop.");
        }

        return reached;
    }

    /// <summary>Puts the parts of a path ahead, and returns the folder that they start from.</summary>
    private static string Enter(string path, string from, Stack<string> ahead)
    {
        string root = Path.GetPathRoot(path) ?? "";
        char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
        foreach (string name in Enumerable.Reverse(path[root.Length..].Split(separators, StringSplitOptions.RemoveEmptyEntries)))
            ahead.Push(name);

        return root.Length > 0 ? root : from;
    }
}
