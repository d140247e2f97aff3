using System.Runtime.ExceptionServices;

namespace Composable.Generators;

/// <summary>Runs work whose recursion is as deep as a formula is long, for which the compiler's own threads have no room.</summary>
internal static class BigStack
{
    /// <summary>Enough for a formula at the limit of size. Only the pages that are reached take memory.</summary>
    private const int Bytes = 256 << 20;

    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Attempt, Bytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Attempt()
        {
            try
            {
                result = work();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
