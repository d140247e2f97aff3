using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Decides what can be vector code: rows across the lanes, or else the iterations of an innermost loop.</summary>
internal static class Vectorizing
{
    /// <summary>The mark that the reader puts on the type of an object that cannot leave the stack.</summary>
    public const string StackOnly = "scoped ";

    /// <summary>A method's vectors live on the stack. With this many operations a Hessian product's take half a megabyte.</summary>
    private const int LargestInLanes = 3000;

    /// <summary>A loop with a constant count below this, as over a pose's coordinates, hardly fills a vector of its own.</summary>
    private const int ShortLoop = 8;

    /// <summary>Whether a routine or one of its subroutines is too long for lanes of rows.</summary>
    public static bool IsTooLong(Routine routine) => routine.Body.OfType<Definition>().Select(static definition => definition.Body)
        .Append(routine.Whole.WithoutDefinitions())
        .Any(static method => method.Size() > LargestInLanes);

    /// <summary>The first statement that rules out lanes of rows or makes them slow, and why.</summary>
    public static (int Origin, string Reason)? Obstacle(Block body, Dependence rows)
    {
        var calls = new CallGraph(body);
        var loops = body.All().OfType<Loop>().Where(static loop => loop.Count?.Number is not < ShortLoop);
        var repeated = calls.Reached(loops).Where(static statement => statement is Load or Store).ToSet();
        return body.All()
            .Select(statement =>
                Reason(statement, rows, repeated.Contains(statement)) is { } reason ? (statement.Origin, reason) : default((int, string)?))
            .FirstOrDefault(static obstacle => obstacle is not null);
    }

    /// <summary>Whether the iterations are independent but for sums, and all their reads and writes are of consecutive elements.</summary>
    public static bool HasVectorIterations(Loop loop)
    {
        var stride = new Stride(loop);
        return loop.IsCounted && loop.Body.All(statement => statement switch
        {
            Store { Cell: { IsVariable: true, Holds: Kind.Real or Kind.Flag }, Adds: true, Guard: null } => true,
            Load { Cell.Holds: Kind.Real } load => stride.Start(load) is not null,
            Store { Cell.Holds: Kind.Real } store => stride.Start(store) is not null && !Overlaps(store, loop.Body),
            _ => false,
        });
    }

    /// <summary>Whether another access may touch, in one iteration, what a store does in another.</summary>
    private static bool Overlaps(Store store, Block body) => body.Any(other => other switch
    {
        Load load => load.Cell == store.Cell && load.Index != store.Index,
        Store second => second.Cell == store.Cell && second.Index != store.Index && !(second.Adds && store.Adds),
        _ => false,
    });

    private static string? Reason(Statement statement, Dependence rows, bool isInLoop) => statement switch
    {
        Load { Cell.Storage: Storage.Point } load when isInLoop && rows.Differs(load.Index) =>
            "the row picks the variables that this reads in a loop",
        Load { Cell.Storage: Storage.Scratch } load when isInLoop && rows.Differs(load.Index) => "the row picks this element of scratch in a loop",
        Store { Cell.Storage: Storage.Scratch } store when isInLoop && rows.Differs(store.Index) => "the row picks this element of scratch in a loop",
        MatrixStep when rows.Diverges(statement) => "the size or the place of this matrix depends on the row",
        Allocate allocation when rows.Differs(allocation.Length) => "the length of this scratch depends on the row",
        _ when statement.Defines.Any(leaf => leaf.Node.Text.StartsWith(StackOnly, StringComparison.Ordinal) && rows.Differs(leaf)) =>
            "this span differs from row to row, and is not a slice of an array of double, float or int",
        _ => null,
    };
}
