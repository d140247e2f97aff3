using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>Runs the passes that turn one row's term into the statements of a kernel.</summary>
/// <param name="term">The row's term or residual, as a function of the point.</param>
/// <param name="weight">The row's weight.</param>
internal sealed class RowKernel(Routine term, Term weight)
{
    public Doubts Doubts { get; } = new(term, [], isReversed: true);

    /// <summary>Adds the row's gradient or Hessian product to the sums.</summary>
    /// <param name="isProduct">Which of the two.</param>
    /// <param name="isSquared">The flag that says whether they are those of the term's square.</param>
    /// <param name="laneInputs">The inputs that have a lane for each row, or null.</param>
    /// <param name="between">Gives the statements between the two sweeps, from the flag that says that there was a tie.</param>
    public Block Plain(bool isProduct, Term isSquared, Term[]? laneInputs, Func<Term, IEnumerable<Statement>> between)
    {
        var (body, isTied) = Doubts.Watch(order: isProduct ? 2 : 1);
        var lanes = laneInputs is null ? null : new Dependence(body, laneInputs);
        var seed = isSquared.Choose(2 * (term.Result * weight), weight);
        var (forward, backward) = Reversal.Apply(term with { Body = body }, seed, lanes);
        return Finish([.. forward, .. between(isTied), .. backward], isProduct, isCareful: false);
    }

    /// <summary>Runs forwards only, for the rate of change of the term and of each output along the direction.</summary>
    /// <param name="after">Gives the last statements, from the flag that says that there was a tie and from the rate.</param>
    public Block Rate(Func<Term, Term, IEnumerable<Statement>> after)
    {
        var (body, isTied) = Doubts.Watch(order: 1);
        var tangent = new Tangent(new Activity(body, [], [term.Result]), []);
        body = Outputs.Replace(tangent.Apply(body), output => [output with { Twin = tangent.Of(output.Value) }]);
        return Simplifier.Optimize([.. body, .. after(isTied, tangent.Of(term.Result))], term.Graph);
    }

    /// <summary>The pieces of the term or of its square, which is smooth at some of the term's kinks.</summary>
    public NearbyPiece Nearby(Term isSquared) => new(term with { Result = isSquared.Choose(term.Result * term.Result, term.Result) }, []);

    /// <summary>Like <see cref="Plain"/>, for the piece that a search is trying.</summary>
    public Block Careful(bool isProduct, NearbyPiece nearby, IEnumerable<Statement> between)
    {
        var (forward, backward) = Reversal.Apply(nearby.Piece, weight, null, nearby.Rate.Of);
        return Finish([.. forward, .. between, .. backward], isProduct, isCareful: true);
    }

    private Block Finish(Block gradient, bool isProduct, bool isCareful)
    {
        gradient = Simplifier.Optimize(gradient, term.Graph);
        return isProduct ? Simplifier.Optimize(new Tangent(new Activity(gradient, [], []), [], isCareful).Apply(gradient), term.Graph) : gradient;
    }
}
