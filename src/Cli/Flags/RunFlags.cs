using System.CommandLine;

namespace Composable.Cli;

/// <summary>The flags of every command that runs a solver.</summary>
internal sealed class RunFlags(string toleranceMeaning, string passesDefault = "", string secondsDefault = "")
{
    private readonly Option<double?> _tolerance = Flags.NonNegative("--tol", toleranceMeaning);
    private readonly Option<double?> _maxPasses =
        Flags.NonNegative("--max-passes", "Stop after about this many passes over the data." + passesDefault);
    private readonly Option<double?> _maxSeconds = Flags.NonNegative("--max-seconds", "Stop after about this long." + secondsDefault);
    private readonly Option<long?> _seed =
        Flags.Number<long>("--seed", "The seed of all random choices. [default: 0]", "a whole number", static _ => true);
    private readonly Option<int?> _threads =
        Flags.Count("--threads", "The most threads to use; the result does not depend on it. [default: all cores]");

    public IEnumerable<Option> All => [_tolerance, _maxPasses, _maxSeconds, _seed, _threads];

    public SolverOptions Read(ParseResult parsed, Terminal terminal) => new()
    {
        Tolerance = parsed.GetValue(_tolerance),
        MaxPasses = parsed.GetValue(_maxPasses),
        MaxTime = Flags.Seconds(parsed.GetValue(_maxSeconds)),
        Seed = parsed.GetValue(_seed) ?? 0,
        Threads = parsed.GetValue(_threads),
        CancellationToken = terminal.Interruption,
    };
}
