namespace Composable.Cli;

/// <summary>Keeps a command's texts open, so that each can be read again with other flags, even if it came from a pipe.</summary>
internal sealed class InputTexts(Terminal terminal) : IDisposable
{
    private readonly Dictionary<string, TextSource> _open = [];

    public TextSource Open(string path, ReadOptions? options = null)
    {
        if (!_open.TryGetValue(path, out var text))
            _open[path] = text = Inputs.Open(path, terminal, options);

        return text.Borrow();
    }

    /// <summary>Surveys the files of a data set.</summary>
    public RowReader Survey(IReadOnlyList<string> paths, ReadOptions options, LinearModel? model = null) =>
        RowReader.Open([.. paths.Select(path => Open(path, options))], options, model);

    public void Dispose()
    {
        foreach (var text in _open.Values)
            text.Dispose();
    }
}
