using System.Diagnostics;

namespace Composable.Cli;

/// <summary>One line on a screen that shows where a run stands, and that is wiped at the end. In a pipe it writes nothing.</summary>
internal sealed class ProgressLine(Terminal terminal, TimeSpan? interval = null) : IDisposable
{
    private readonly Stopwatch _sinceDrawn = Stopwatch.StartNew();
    private int _width;

    public Func<SolverProgress, bool>? Observer => terminal.IsLive ? Observe : null;

    public void Show(string text)
    {
        if (!terminal.IsLive)
            return;

        terminal.Notices.Write($"\r{text.PadRight(_width)}");
        _width = Math.Max(_width, text.Length);
        _sinceDrawn.Restart();
    }

    public void Dispose()
    {
        if (_width > 0)
            terminal.Notices.Write($"\r{new string(' ', _width)}\r");
    }

    private bool Observe(SolverProgress at)
    {
        if (_sinceDrawn.Elapsed >= (interval ?? TimeSpan.FromMilliseconds(100)))
        {
            Show(FormattableString.Invariant(
                $"{at.Elapsed.TotalSeconds:0.0} s  {at.Passes:0} passes  objective {at.Value:G9}  gradient {at.GradientNorm:0.0e0}"));
        }

        return true;
    }
}
