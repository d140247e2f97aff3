using Composable.Generators.Derivatives;
using Composable.Generators.Representation;

namespace Composable.Generators.Primitives;

/// <summary>The change of a call f, from the changes of its operands <c>f.A</c> and <c>f.B</c>. It must be linear in them.</summary>
internal delegate Term Slope(ChainRule rule, Term f, Term da, Term db);

/// <summary>A function of up to three numbers, with all that any pass knows of it.</summary>
/// <param name="name">Its name, which for a function that users call is the one in <c>Math</c>, <c>double</c> or <c>StableMath</c>.</param>
/// <param name="arity">The number of its operands. A third has no derivative, and rules out an expansion.</param>
/// <param name="forms">How it is computed.</param>
/// <param name="slope">Its derivative.</param>
internal sealed class Primitive(string name, int arity, Forms forms, Slope slope)
{
    /// <summary>What an exponential or a logarithm costs, in multiply-adds.</summary>
    public const int Costly = 20;

    public string Name => name;

    public int Arity => arity;

    public Forms Forms { get; private set; } = forms;

    public Slope Slope => slope;

    /// <summary>About how many multiply-adds it takes. A result that is <see cref="Costly"/> is stored, and not computed again.</summary>
    public int Cost { get; init; } = Costly;

    /// <summary>Where it is not smooth, or null if it is smooth throughout its domain.</summary>
    public Kink? Kink { get; init; }

    /// <summary>How it may make a derivative meet 0·∞. The default is the safe one.</summary>
    public Singularity Singularity { get; init; } = Singularity.Pole;

    /// <summary>For a root, the square of a call, which is smooth where the root is not.</summary>
    public Func<Term, Term>? Square { get; init; }

    /// <summary>A quicker term for a call, with the same value but for rounding, or null if the operands allow none.</summary>
    public Func<Term, Term?>? Shortcut { get; init; }

    /// <summary>The same function with the very bits that C# gives, in vector code too.</summary>
    public Primitive Exact => field ??= Forms.IsExact ? this : With(Forms.ByLane(Forms.Scalar!));

    public override string ToString() => name;

    private Primitive With(Forms other)
    {
        var copy = (Primitive)MemberwiseClone();
        copy.Forms = other;
        return copy;
    }
}

/// <summary>How a primitive or its slope may be infinite or NaN at a finite operand.</summary>
internal enum Singularity
{
    None,

    /// <summary>Only by growing too large, as the exponential does.</summary>
    Overflow,

    /// <summary>At some operand, as a root or a logarithm does at 0.</summary>
    Pole,
}

/// <summary>How the smooth pieces of a primitive meet.</summary>
/// <param name="IsTied">Whether a call lies on the boundary of two pieces.</param>
/// <param name="Piece">A call as the piece that holds a hair away.</param>
/// <param name="IsRounding">Whether there is a boundary at every whole number, so that an error in the last place may become 1.</param>
internal sealed record Kink(Func<Term, Term> IsTied, Func<NearbyPiece, Term, Term> Piece, bool IsRounding = false);
