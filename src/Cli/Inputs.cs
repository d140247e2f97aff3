namespace Composable.Cli;

/// <summary>
/// Opens the files that a command reads, so that Ctrl-C ends any wait for them. A dash stands for standard input.
/// </summary>
internal static class Inputs
{
    public const string Dash = "-";

    public static string Name(string path) => path == Dash ? "standard input" : path;

    public static TextSource Open(string path, Terminal terminal, ReadOptions? options = null)
    {
        options ??= new() { CancellationToken = terminal.Interruption, Notice = terminal.Notice };
        return path == Dash
            ? Blocking.Run(() => TextSource.Open(terminal.OpenInput(), Name(path), options), terminal.Interruption)
            : TextSource.Open(path, options);
    }

    public static LinearModel Model(string path, Terminal terminal)
    {
        using var text = Open(path, terminal);
        return ModelFile.Read(text);
    }

    public static DataMatrix<double> Matrix(string path, Terminal terminal)
    {
        using var text = Open(path, terminal);
        return MatrixMarket.Read<double>(text);
    }
}
