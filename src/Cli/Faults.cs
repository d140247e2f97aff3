using System.Text.RegularExpressions;

namespace Composable.Cli;

/// <summary>Turns the library's exceptions into what a user of the command line can act on.</summary>
internal static partial class Faults
{
    private const string NoMemory = "This does not fit in memory. Free some, or raise the limit of the container or of 'ulimit -v'.";

    public static bool IsExpected(Exception fault) => IsLackOfMemory(fault) || fault
        is ArgumentException or FormatException or IOException or UnauthorizedAccessException or NotSupportedException or OperationCanceledException;

    /// <summary>Prints the fault, and returns the exit code.</summary>
    public static int Report(Exception fault, Terminal terminal)
    {
        if (fault is RefusalException refusal)
            refusal.Print(terminal);
        else if (fault is OperationCanceledException)
            terminal.Error("Interrupted before there was a whole result. No file was written.");
        else
            terminal.Error(Describe(fault));

        return fault is OperationCanceledException ? ExitCode.Interrupted : ExitCode.BadInput;
    }

    public static string Describe(Exception fault) => IsLackOfMemory(fault) && fault is not InsufficientMemoryException
        ? NoMemory
        : LossAdvice().Replace(ParameterName().Replace(fault.Message, ""), "--loss ");

    /// <summary>Puts a file's name on a complaint about data from the library, which does not know where the data came from.</summary>
    public static T Blame<T>(string path, Func<T> work, string? advice = null)
    {
        try
        {
            return work();
        }
        catch (ArgumentException fault)
        {
            throw new ArgumentException($"{path}: {Describe(fault)} {advice}".TrimEnd(), fault);
        }
    }

    /// <summary>The runtime wraps what fails in a static constructor.</summary>
    private static bool IsLackOfMemory(Exception fault) => fault.GetBaseException() is OutOfMemoryException;

    /// <summary>What .NET appends to an argument exception's message means nothing on a command line.</summary>
    [GeneratedRegex(@" \(Parameter '\w+'\)")]
    private static partial Regex ParameterName();

    [GeneratedRegex(@"(?<=\b([Uu]se|or) )the loss ")]
    private static partial Regex LossAdvice();
}
