namespace Composable.Cli;

internal static class Inputs
{
    /// <summary>Puts the file's name on a complaint about data from the library, which does not know where the data came from.</summary>
    public static T Blame<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException fault)
        {
            throw new ArgumentException($"{path}: {fault.Message}", fault);
        }
    }
}
