namespace Composable.Tests.Support;

/// <summary>Tests that work in a folder of their own.</summary>
public abstract class FileTests : IDisposable
{
    internal TempFolder Folder { get; } = new();

    internal string ModelPath => Folder.PathOf("model.json");

    /// <summary>The weights and intercepts of the model file, as a solver's point.</summary>
    internal double[] Point => ModelFile.Load(ModelPath) is var model ? [.. model.Weights.SelectMany((row, output) => row.Append(model.Intercepts[output]))] : [];

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static string[] Words(string flags) => flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    internal Shell Train(string text, string flags = "") => Shell.Run(["train", Folder.Write("data", text), "--model", ModelPath, "--json", .. Words(flags)]);

    internal Shell Predict(string text, string flags = "") => Shell.Run(["predict", Folder.Write("new", text), "--model", ModelPath, .. Words(flags)]);
}
