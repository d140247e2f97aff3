using System.Text;
using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Model;

/// <summary>
/// A method of the user's as it was read. Two are equal if their statements are, so an edit elsewhere regenerates nothing.
/// </summary>
/// <param name="Name">Its name.</param>
/// <param name="Routine">Its statements.</param>
/// <param name="Inputs">Its parameters, but for the point.</param>
/// <param name="HasLanes">Whether each lane of a vector can take a row.</param>
/// <param name="IsSerial">Whether its rows must run one after another.</param>
internal sealed record Method(string Name, Routine Routine, Term[] Inputs, bool HasLanes, bool IsSerial)
{
    /// <summary>The member that says how many residuals a row has.</summary>
    public const string ResidualCount = "ResidualsPerRow";

    /// <summary>Taken at once, since the later passes add to the graph.</summary>
    private readonly string _fingerprint = $"{Name} {HasLanes} {IsSerial} {string.Join(" ", Inputs)}\n{Print(Routine)}";

    /// <summary>The names of the methods that write constraints and of their counts, in the order of their values.</summary>
    public static (string Method, string Count)[] ConstraintNames { get; } = [("Equalities", "EqualityCount"), ("Inequalities", "InequalityCount")];

    /// <summary>The routine before it was arranged for its reverse sweep, and with its outputs.</summary>
    public Routine Unarranged { get; init; } = Routine;

    /// <summary>For constraints, the member that counts them. The routine is then their sum, with weights that follow the point.</summary>
    public string? Count { get; init; }

    /// <summary>What the parts cost, if the routine has become one part of an objective.</summary>
    public PartCosts? Parts { get; init; }

    /// <summary>The syntax that a statement's origin stands for. The generator drops this, since its cache must keep no syntax alive.</summary>
    public Func<int, SyntaxNode>? Syntax { get; init; }

    /// <summary>The number of its statements and terms as it was read.</summary>
    public int Size { get; } = Routine.Whole.Size();

    /// <summary>The key of the local for one of the user's parameters, which differs from those of the generator's own locals.</summary>
    public static string Argument(string name) => name + " ";

    public bool Equals(Method? other) => _fingerprint == other?._fingerprint;

    public override int GetHashCode() => _fingerprint.GetHashCode();

    private static string Print(Routine routine)
    {
        var text = new StringBuilder();
        Dictionary<object, int> numbers = [];
        for (int place = 0; place < routine.Graph.Nodes.Count; place++)
        {
            var term = new Term(routine.Graph, place);
            text.Append(term.Node).Append(BitConverter.DoubleToInt64Bits(term.Node.Number)).Append(term.Name).Append('\n');
        }

        foreach (var statement in routine.Whole.All())
        {
            text.Append(statement.GetType().Name).Append(statement.Origin)
                .Append(statement.Touched is { } cell ? $"{Number(cell)} {Number(cell.Home)} {Number(cell.PortOf)}" : "")
                .Append(statement switch
                {
                    Plain plain => $"{plain.Code} {plain.IsStable} {plain.IsExpression} {plain.Effect}",
                    Load load => $"{load.IsStable}",
                    Store store => $"{store.Adds}",
                    MatrixStep step => $"{step.Form} {step.Target} {step.Solves} {string.Join(" ", step.Cells.Select(Number))}",
                    Loop loop => $"{loop.Descends}",
                    Definition definition => Number(definition.Subroutine),
                    Call call => Number(call.Callee),
                    _ => "",
                })
                .Append(string.Join(",", statement.Uses)).Append(statement.Guard).Append(string.Join(",", statement.Defines))
                .Append(string.Join(",", statement.Blocks.Select(static block => block.Count))).Append('\n');
        }

        return text.ToString();

        // Cells and subroutines may share a name, so each is told apart by the order of its first mention.
        string Number(object? item)
        {
            if (item is not null && !numbers.ContainsKey(item))
                numbers.Add(item, numbers.Count);

            return item is null ? "" : $"{item}#{numbers[item]}";
        }
    }
}
