using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// Rewrites a routine as the smooth piece that holds a hair away along one direction. Every tie is settled by the first
/// derivative along it of the two sides' difference, or else by the second, so all choices agree with each other.
/// </summary>
internal sealed class NearbyPiece
{
    /// <summary>The local that holds the <c>PieceSearch</c>.</summary>
    public static readonly string Search = Template.Local("search");

    private readonly Dictionary<Term, Term> _known = [];
    private readonly Activity _activity;
    private readonly Term _settles;

    /// <param name="routine">A function of the point or of the variables.</param>
    /// <param name="variables">The inputs that move.</param>
    public NearbyPiece(Routine routine, Term[] variables)
    {
        var graph = routine.Graph;
        _activity = new Activity(routine.Body, variables);
        _settles = graph.Input(Search + ".Settles", Kind.Flag);
        Whole = routine;
        HasSides = Term.UsedBy(routine.Whole.All()).Exists(MayTie);
        Rate = Probe.Along(routine.Body, variables, HasSides ? graph.Input(Search + ".Sign") : graph.Constant(1), isCareful: true);
        var body = HasSides ? Bounded(routine.Body.Map(Of), new CallGraph(routine.Body)) : routine.Body;
        Piece = new Routine(Rate.Apply(body, order: 2), HasSides ? Of(routine.Result) : routine.Result);
    }

    /// <summary>The routine as it was given.</summary>
    public Routine Whole { get; }

    /// <summary>Whether there is a piece to search for. If not, the routine is its only one.</summary>
    public bool HasSides { get; }

    /// <summary>Differentiates along the direction.</summary>
    public Tangent Rate { get; }

    /// <summary>The routine on the side that the search is trying.</summary>
    public Routine Piece { get; }

    /// <summary>Whether a is less than b on this side.</summary>
    public Term Less(Term a, Term b) => (a < b) | (a.IsEqualTo(b) & (Trend(a, b) > a.Of(0)));

    /// <summary>|x| on this side. Adding 0 turns −0 into 0.</summary>
    public Term Abs(Term x) => Less(x, x.Of(0)).Choose(-x, x).Apply(Operation.Add, x.Of(0));

    /// <summary>⌊x⌋ on this side.</summary>
    public Term Floor(Term x)
    {
        var floor = x.Call("Floor");
        return (x.IsEqualTo(floor) & (Trend(x, floor) > x.Of(0))).Choose(-1 + floor, floor);
    }

    /// <summary>A loop or a recursion that ends on an equality may never end a hair away, so the search counts its iterations.</summary>
    private static Block Bounded(Block block, CallGraph calls) => [.. block.Select(one => one.MapBlocks(inner => Bounded(inner, calls)) switch
    {
        Loop { Count: null } loop => loop with { Body = Counted(loop.Body) },
        Definition definition when calls.IsRecursive(definition.Subroutine) => definition with { Body = Counted(definition.Body) },
        var other => other,
    })];

    private static Block Counted(Block body) => [new Handover(Search + ".CountIteration();"), .. body];

    private Term Of(Term f)
    {
        if (!_known.TryGetValue(f, out var piece))
        {
            piece = Rewrite(f).Called(f.Name);
            _known[f] = piece;
        }

        return piece;
    }

    /// <summary>The square of a root is smooth at 0, though the root is not.</summary>
    private static Term? Squared(Term root) => root.Function?.Square?.Invoke(root);

    /// <summary>a·r as a product without the root r, if a is r or a multiple of it.</summary>
    private static Term? WithoutRoot(Term a, Term root) =>
        a == root ? Squared(root)
        : a.Node.Operation != Operation.Multiply ? null
        : a.A == root ? a.B * Squared(root)
        : a.B == root ? a.A * Squared(root)
        : null;

    private bool MayTie(Term f) => f.Operands.Any(_activity.Varies)
        && (f.Node.Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal
            || f.Function is { Kink: not null } or { Square: not null });

    private Term Rewrite(Term f) => f.Node.Operation switch
    {
        not Operation.Multiply when !MayTie(f) && f.Function is null => Copy(f),
        Operation.Less => Less(Of(f.A), Of(f.B)),
        Operation.LessOrEqual => Less(Of(f.A), Of(f.B)) | Equal(Of(f.A), Of(f.B)),
        Operation.Equal => Equal(Of(f.A), Of(f.B)),
        Operation.Multiply => WithoutRoot(Of(f.A), Of(f.B)) ?? WithoutRoot(Of(f.B), Of(f.A)) ?? Copy(f),
        _ => MayTie(f) ? Call(CopyCall(f)) : CopyCall(f),
    };

    private Term CopyCall(Term f) => Term.Call(f.Function!, [.. f.Operands.Select(Of)]);

    private Term Copy(Term f)
    {
        return f.Graph.Add(f.Node with { A = Place(f.A), B = Place(f.B), C = Place(f.C) });

        int Place(Term operand) => operand.Place < 0 ? -1 : Of(operand).Place;
    }

    private Term Call(Term f) =>
        f.Function!.Kink is { } kink ? kink.Piece(this, f)
        : Squared(f) is { Node.Operation: Operation.Multiply } square && square.A == square.B ? Abs(square.A)
        : f;

    private Term Equal(Term a, Term b) => a.IsEqualTo(b) & !(Trend(a, b).Abs() > a.Of(0));

    /// <summary>A number with the sign that b − a takes on leaving a tie.</summary>
    private Term Trend(Term a, Term b)
    {
        var first = Rate.Of(b) - Rate.Of(a);
        return _settles.Choose(first.IsZero().Choose(Rate.Of(first), first), a.Of(0));
    }
}
