using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>
/// Picks the piece of a formula that gives its derivatives at a tie. Generated code evaluates a piece on one side after another
/// until one is accepted.
/// </summary>
/// <param name="value">The formula's value at the point, as C# has it.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct PieceSearch<T>(T value)
    where T : IFloatingPointIeee754<T>
{
    /// <summary>Two pieces that meet may round differently, by up to this many units in the last place.</summary>
    private const int RoundingAllowed = 256;

    /// <summary>
    /// A loop that waits for two values to be equal may never end once ties are settled. This gives up within milliseconds.
    /// </summary>
    private const int MostIterations = 100_000;

    private Attempt _attempt;
    private int _iterations;

    private enum Attempt
    {
        Ahead,
        Behind,
        AheadThoughInfinite,
        AsWritten,
    }

    /// <summary>1 or −1 for the piece a hair along or against a fixed direction.</summary>
    public readonly T Sign => _attempt == Attempt.Behind ? -T.One : T.One;

    /// <summary>Whether ties are settled by that direction. If not, the piece has the branches that C# takes.</summary>
    public readonly bool Settles => _attempt != Attempt.AsWritten;

    /// <summary>Counts an iteration of a loop that has no fixed count.</summary>
    /// <exception cref="InvalidOperationException">The piece does not seem to end. The next side is then tried.</exception>
    public void CountIteration()
    {
        _iterations++;
        if (_iterations > MostIterations && Settles)
            throw new InvalidOperationException("A loop does not end beside the point.");
    }

    /// <summary>Whether the piece on this side meets the formula and has usable derivatives. If not, moves to the next side.</summary>
    /// <param name="piece">The piece's value at the point.</param>
    /// <param name="derivatives">The sum of the magnitudes of its derivatives.</param>
    public bool Accepts(T piece, T derivatives)
    {
        var allowance = T.CreateTruncating(RoundingAllowed) * (T.BitIncrement(T.Abs(value)) - T.Abs(value));
        bool meets = piece == value || T.Abs(piece - value) <= allowance;
        bool isUsable = _attempt == Attempt.AheadThoughInfinite ? !T.IsNaN(derivatives) : T.IsFinite(derivatives);
        if (meets && isUsable)
            return true;

        return !Skip();
    }

    /// <summary>Moves to the next side, or returns false if this is the last.</summary>
    public bool Skip()
    {
        if (_attempt == Attempt.AsWritten)
            return false;

        _attempt++;
        _iterations = 0;
        return true;
    }
}
