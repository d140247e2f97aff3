using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// The derivatives of a <see cref="MatrixStep"/>. An addition is linear in each operand. A solve is the inverse of one, and its rules come
/// from the implicit function theorem, so they read only its matrix and its result (Giles 2008).
/// </summary>
/// <param name="step">The statement.</param>
/// <param name="twinOf">The cell of a cell's derivatives, or null if it has none.</param>
internal sealed class MatrixRules(MatrixStep step, Func<Cell, Cell?> twinOf)
{
    private readonly MatrixStep _derived = step with { IsDerivative = true };

    private Role Target => step.Target;

    /// <summary>The steps that bring the target's rate of change up to date, after the statement has run.</summary>
    public IEnumerable<MatrixStep> Forward()
    {
        if (Twin(Target) is not { } rate)
            yield break;

        if (!step.Solves)
        {
            foreach (var role in step.Inputs.Where(role => Twin(role) is not null))
                yield return _derived.With(Target, rate).With(role, Twin(role));

            yield break;
        }

        if (Target == Role.Left)
        {
            yield return (_derived with { Target = Role.Right }).With(Role.Right, rate);
            yield break;
        }

        if (Twin(Role.Left) is { } matrixRate)
            yield return Subtraction(Third(Role.Left)).With(Role.Left, matrixRate).With(Third(Role.Left), rate);

        yield return _derived.With(Target, rate);
    }

    /// <summary>What takes the statement's place, and the statements of the reverse sweep.</summary>
    public (Block Forward, Block Backward) Reverse()
    {
        var graph = step.Sizes[0].Graph;
        Term pushed = graph.Leaf(Kind.Integer, "frame"), popped = graph.Leaf(Kind.Integer, "frame"), length = graph.Integer(0);
        Dictionary<Role, Extent> kept = [];
        Block copies = [];
        Block backward = [.. Backward(role => step[role].IsFinal ? step[role] : kept.TryGetValue(role, out var known) ? known : Keep(role))];
        return copies.Count == 0
            ? ([step], backward)
            : ([step, new Allocate(pushed, Storage.Tape, length), .. copies],
                [new Allocate(popped, Storage.Tape, length, Releases: true), .. backward]);

        // Puts an operand, as it is after the statement, on the tape.
        Extent Keep(Role role)
        {
            var copy = new Extent(new Cell(Storage.Tape, Kind.Real, "tape"), pushed + length, step[role].Length);
            copies.Add(new MatrixStep(MatrixForm.Copy, Role.Product, []).With(Role.Right, step[role]).With(Role.Product, copy));
            kept[role] = copy with { Start = popped + length };
            length += copy.Length;
            return kept[role];
        }
    }

    private IEnumerable<MatrixStep> Backward(Func<Role, Extent> kept)
    {
        if (Twin(Target) is not { } slope)
            yield break;

        if (!step.Solves)
        {
            foreach (var role in step.Inputs.Where(role => Twin(role) is not null))
                yield return (_derived with { Target = role }).With(role, Twin(role)).With(Target, slope).With(Third(role), kept(Third(role)));

            yield break;
        }

        if (Target == Role.Left)
        {
            yield return (_derived with { Target = Role.Product }).With(Role.Left, kept(Role.Left)).With(Role.Product, slope);
            yield break;
        }

        var opposite = Third(Role.Left);
        yield return (_derived with { Target = opposite }).With(Role.Left, kept(Role.Left)).With(Target, null).With(opposite, slope);
        if (Twin(Role.Left) is { } matrixSlope)
            yield return Subtraction(Role.Left).With(Role.Left, matrixSlope).With(Target, kept(Target)).With(opposite, slope);
    }

    private Extent? Twin(Role role) => twinOf(step[role].Cell) is { } twin ? new Extent(twin, step[role].Start, step[role].Length) : null;

    /// <summary>The role that is neither the target's nor the given one.</summary>
    private Role Third(Role role) => new[] { Role.Left, Role.Right, Role.Product }.First(other => other != role && other != Target);

    private MatrixStep Subtraction(Role target) => _derived with { Target = target, Solves = false, Subtracts = true };
}
