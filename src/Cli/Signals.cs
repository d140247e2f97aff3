using System.Runtime.InteropServices;

namespace Composable.Cli;

/// <summary>The first Ctrl-C asks for an orderly end. A second one, or another signal, ends the process and leaves no file half written.</summary>
internal sealed class Signals : IDisposable
{
    /// <summary>Long enough for work that watches the token to unwind and say so.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _interruption = new();
    private readonly List<IDisposable> _registrations = [];
    private Timer? _deadline;

    public CancellationToken Interruption => _interruption.Token;

    public void Listen()
    {
        foreach (var signal in (PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGQUIT, PosixSignal.SIGTERM, PosixSignal.SIGHUP])
            _registrations.Add(PosixSignalRegistration.Create(signal, Handle));
    }

    public void EndSoon() => _deadline ??= new Timer(static _ => End(), null, Grace, Timeout.InfiniteTimeSpan);

    public void Dispose()
    {
        _registrations.ForEach(static registration => registration.Dispose());
        _deadline?.Dispose();
        _interruption.Dispose();
    }

    private static void End()
    {
        AtomicFile.Abandon();
        Environment.Exit(ExitCode.Interrupted);
    }

    private void Handle(PosixSignalContext context)
    {
        // SIGQUIT is also Windows' Ctrl-Break.
        context.Cancel = context.Signal is PosixSignal.SIGINT or PosixSignal.SIGQUIT && !Interruption.IsCancellationRequested;
        if (context.Cancel)
            _interruption.Cancel();
        else
            AtomicFile.Abandon();
    }
}
