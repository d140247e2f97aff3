namespace Composable.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int BadInput = 2;
    public const int StoppedShort = 3;
    public const int Interrupted = 130;

    public static int Of(SolverStatus status) => status switch
    {
        SolverStatus.Converged => Success,
        SolverStatus.Cancelled => Interrupted,
        _ => StoppedShort,
    };
}
