using System.Collections.Immutable;
using Composable.Generators.Passes;
using Composable.Generators.Primitives;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>Finds where the plain derivatives of a routine may be wrong: at a tie, and where they are not finite.</summary>
internal sealed class Doubts
{
    private readonly Routine _routine;
    private readonly Term[] _variables;
    private readonly Activity _activity;
    private readonly HashSet<Term> _choices;
    private readonly bool _canBeSingular;
    private readonly bool _hasLoops;

    /// <param name="routine">A function of the point or of the variables.</param>
    /// <param name="variables">The inputs that vary.</param>
    /// <param name="isReversed">Whether it is differentiated in reverse, where a NaN that no branch uses is still multiplied by 0.</param>
    public Doubts(Routine routine, Term[] variables, bool isReversed = false)
    {
        _routine = routine;
        _variables = variables;
        _activity = new Activity(routine.Body, variables, [routine.Result]);
        _hasLoops = routine.Body.All().Exists(static statement => statement is Loop);
        var parts = Term.UsedBy(routine.Whole.All());
        _choices = [.. parts.Where(IsChoice)];
        if (_choices.Count == 1 && SplitsInTwo(_choices.First()))
            _choices.Clear();

        _canBeSingular = parts.Any(CanBeSingular)
            || (isReversed && (parts.Any(static part => part.Node.Operation == Operation.Select) || routine.Body.All().Any(MaySkip)));
    }

    /// <summary>Whether the plain derivatives can be wrong anywhere.</summary>
    public bool Exist => _canBeSingular || _choices.Count > 0;

    /// <summary>The routine's statements, and a flag that they set if they meet a tie.</summary>
    /// <param name="order">The highest derivative that will be taken.</param>
    public (Block Body, Term IsTied) Watch(int order)
    {
        var graph = _routine.Graph;
        if (_choices.Count == 0)
            return (_routine.Body, graph.Never);

        var flag = new Cell(Storage.Variable, Kind.Flag, "isTied");
        var probe = Probe.Along(_routine.Body, _variables, graph.Constant(1), isCareful: false);
        var chosen = new Reach(_choices.Contains);
        var watched = Watch(_routine.Whole, [], isInLoop: false);
        var result = new Load(graph.Leaf(Kind.Flag, flag.Name), flag);
        Block body = [new Store(flag, graph.Never), .. watched.Take(watched.Count - 1), result];
        return (body.Any(static statement => statement.Blocks.Any()) ? probe.Apply(body, order) : body, result.Leaf);

        Block Watch(Block block, ImmutableHashSet<Term> seen, bool isInLoop)
        {
            Block output = [];
            foreach (var statement in block)
            {
                var choices = Unseen(statement, chosen, ref seen).Where(_choices.Contains);
                var ties = choices.Select(choice => isInLoop ? IsTied(choice) & Parts(choice, probe, order) : IsTied(choice));
                output.AddRange(ties.Select(tie => new Store(flag, tie, Adds: true)));
                output.Add(statement.MapBlocks(inner => Watch(inner, seen, isInLoop || statement is Loop or Definition)));
            }

            return output;
        }
    }

    /// <summary>The condition under which these plain derivatives must be found again, with a <see cref="NearbyPiece"/>.</summary>
    public Term About(Term isTied, params Term[] derivatives) =>
        _canBeSingular ? isTied | !derivatives.Aggregate(static (sum, next) => sum + next).IsFinite() : isTied;

    /// <summary>The parts of what a statement uses that hold a choice and have not been seen, which they now are.</summary>
    private static List<Term> Unseen(Statement statement, Reach chosen, ref ImmutableHashSet<Term> seen)
    {
        var marked = seen.ToBuilder();
        List<Term> parts = [.. statement.Uses.Where(chosen.Has).Where(marked.Add)];
        for (int index = 0; index < parts.Count; index++)
            parts.AddRange(parts[index].Operands.Where(chosen.Has).Where(marked.Add));

        seen = marked.ToImmutable();
        return parts;
    }

    /// <summary>The two sides of a comparison, Max or Min, or else an operand and 0.</summary>
    private static (Term Left, Term Right) Sides(Term choice) => (choice.A, choice.Node.B < 0 ? choice.Of(0) : choice.B);

    /// <summary>Whether a row may leave a value unused, by a branch, by a loop without trips, or by not reading it from scratch.</summary>
    private static bool MaySkip(Statement statement) => statement switch
    {
        Loop { IsCounted: true, Count: { } count } => count.Parts().Exists(static part => part.IsLeaf),
        _ => statement is Branch or Loop or Allocate or Call,
    };

    private static bool CanBeSingular(Term term) =>
        term.Function is { Singularity: not Singularity.None } || (term.Node.Operation == Operation.Divide && term.B.Number is null);

    private static Term IsTied(Term choice) => choice.Function?.Kink!.IsTied(choice) ?? choice.A.IsEqualTo(choice.B);

    /// <summary>
    /// Whether the two sides move apart. A loop often compares a value with its own copy, as a running maximum does at its
    /// start, and such a tie is harmless.
    /// </summary>
    private static Term Parts(Term choice, Tangent probe, int order)
    {
        Term left = probe.Of(Sides(choice).Left), right = probe.Of(Sides(choice).Right);
        return !left.IsEqualTo(right) | (order > 1 ? !probe.Of(left).IsEqualTo(probe.Of(right))
            : choice.Kind == Kind.Flag ? left.IsZero()
            : choice.Graph.Never);
    }

    private bool IsChoice(Term term) => term.Node.Operation switch
    {
        Operation.Less or Operation.LessOrEqual or Operation.Equal => term.A != term.B && term.Operands.Any(Moves),
        _ => term.Function?.Kink is not null && term.Operands.Any(Moves) && (_activity.IsActive(term) || !_hasLoops),
    };

    private bool Moves(Term term) => _activity.Varies(term);

    /// <summary>A lone choice with a linear boundary needs no care: whichever piece it takes holds on one side.</summary>
    private bool SplitsInTwo(Term choice)
    {
        var loaded = _routine.Body.OfType<Load>().Where(static load => load.Cell.Storage == Storage.Point).Select(static load => load.Leaf);
        var sources = _variables.Concat(loaded).ToSet();
        return choice.Node.Operation != Operation.Equal && choice.Function?.Kink?.IsRounding != true
            && !_routine.Body.All().Any(static statement => statement is Loop or Call)
            && choice.Operands.SelectMany(static side => side.Parts()).All(IsLinear);

        bool IsLinear(Term term) => !Moves(term) || sources.Contains(term) || term.Node.Operation switch
        {
            Operation.Add or Operation.Subtract or Operation.Negate => true,
            Operation.Multiply => !term.Operands.All(Moves),
            Operation.Divide => !Moves(term.B),
            _ => false,
        };
    }
}
