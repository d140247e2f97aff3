using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>
/// Picks the piece of a formula that gives its derivatives at a tie. Generated code evaluates the piece on
/// <see cref="Side"/> until one is accepted.
/// </summary>
/// <param name="value">The formula's value at the point, as C# has it.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct PieceSearch<T>(T value)
    where T : IFloatingPointIeee754<T>
{
    /// <summary>Two pieces that meet may round differently, by up to this many units in the last place.</summary>
    private const int RoundingAllowed = 256;

    private Attempt _attempt;

    private enum Attempt
    {
        Ahead,
        Behind,
        AheadThoughInfinite,
        AsWritten,
    }

    /// <summary>1 or −1 for the piece a hair along or against a fixed direction, and 0 for the branches that C# takes.</summary>
    public readonly T Side => _attempt switch
    {
        Attempt.Behind => -T.One,
        Attempt.AsWritten => T.Zero,
        _ => T.One,
    };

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
        return true;
    }
}
