namespace Composable;

internal static class Blocking
{
    /// <summary>
    /// Does work that may wait for ever on a pipe or a terminal, where no token reaches it. It gets a thread of its own,
    /// which is left behind if the token is cancelled.
    /// </summary>
    public static T Run<T>(Func<T> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var task = new Task<T>(work);
        if (!cancellation.CanBeCanceled || !Threads.TryStart("Composable input and output", task.RunSynchronously))
            return work();

        Task.WaitAny([task], cancellation);
        return task.GetAwaiter().GetResult();
    }
}
