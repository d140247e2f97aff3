namespace Composable;

internal static class Threads
{
    /// <summary>
    /// Starts a background thread. Returns false if the system has no memory for its stack, or allows no more.
    /// </summary>
    public static bool TryStart(string name, ThreadStart work)
    {
        try
        {
            new Thread(work) { IsBackground = true, Name = name }.UnsafeStart();
            return true;
        }
        catch (Exception refusal) when (refusal is OutOfMemoryException or ThreadStartException)
        {
            return false;
        }
    }
}
