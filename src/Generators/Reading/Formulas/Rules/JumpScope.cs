using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// A method, one iteration of a loop, or a switch: what a jump can leave. The statements have no jumps, so a jump clears flags
/// that guard all that it would skip.
/// </summary>
internal sealed class JumpScope
{
    private readonly Builder _code;
    private readonly Cell _isLive;

    /// <param name="code">Where the scope starts.</param>
    /// <param name="operation">The loop or the switch, or null for a method.</param>
    /// <param name="running">The flag that keeps a loop going.</param>
    public JumpScope(Builder code, IOperation? operation, Cell? running = null)
    {
        _code = code;
        _isLive = code.Variable("isLive", code.Graph.Always);
        Operation = operation;
        Running = running;
    }

    public IOperation? Operation { get; }

    public Cell? Running { get; }

    /// <summary>How many jumps out of it have been read.</summary>
    public int Jumps { get; private set; }

    /// <summary>Whether one of those ends the loop.</summary>
    public bool CanStop { get; private set; }

    public Term IsLive() => _code.Load(_isLive);

    public void Leave(bool stops)
    {
        Jumps++;
        _code.Add(new Store(_isLive, _code.Graph.Never));
        if (!stops || Running is null)
            return;

        CanStop = true;
        _code.Add(new Store(Running, _code.Graph.Never));
    }
}
