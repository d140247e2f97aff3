using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Reading;
using Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static System.FormattableString;

namespace Composable.Generators.Checking;

/// <summary>Reads a struct that gets derivatives, however long its formulas are, refuses those that are too long, and adds hints.</summary>
internal static class FormulaChecker
{
    /// <summary>The cause when even the big stack is not enough.</summary>
    public const string TooDeep = "its values depend on each other in too long a chain";

    /// <summary>The kernels of a larger formula would take the C# compiler minutes.</summary>
    private const int MostOperations = 50_000;

    /// <summary>The formula, or null if it has an error.</summary>
    public static Formula? Read(INamedTypeSymbol type, string attribute, Compilation compilation, CancellationToken cancellation) =>
        BigStack.Run(() => Check(type, attribute, compilation, hints: false, cancellation)).Formula;

    public static List<Finding> Findings(INamedTypeSymbol type, string attribute, Compilation compilation, CancellationToken cancellation) =>
        BigStack.Run(() => Check(type, attribute, compilation, hints: true, cancellation)).Findings;

    private static (Formula? Formula, List<Finding> Findings) Check(
        INamedTypeSymbol type, string attributeName, Compilation compilation, bool hints, CancellationToken cancellation)
    {
        int attribute = type.GetAttributes().IndexOf(type.FindAttribute(attributeName)!);
        try
        {
            var (formula, findings) = FormulaReader.Read(type, attributeName, compilation, cancellation);
            if (formula?.Methods.FirstOrDefault(static method => method.Size > MostOperations) is { } large)
                return Refuse(Invariant($"'{large.Name}' comes to {large.Size:N0} operations, and the limit is {MostOperations:N0}"));

            if (formula is { Main.HasLanes: true, Kind: FormulaKind.Loss or FormulaKind.FiniteSum or FormulaKind.LeastSquares }
                && Vectorizing.IsTooLong(formula.Main.Routine))
            {
                formula = formula with { Main = formula.Main with { HasLanes = false } };
                const string Reason = "the formula is so long that its vectors would not fit on the stack";
                findings.Add(new Finding(Rules.StaysScalar, attribute, type.Name, Reason));
            }

            return (formula, hints && formula is not null ? [.. findings, .. Hints(formula, attribute)] : findings);
        }
        catch (InsufficientExecutionStackException)
        {
            return Refuse(TooDeep);
        }

        (Formula?, List<Finding>) Refuse(string cause) => (null, [new Finding(Rules.TooLarge, attribute, type.Name, cause)]);
    }

    /// <summary>One for each loop of the source, though a helper's may be read several times.</summary>
    private static IEnumerable<Finding> Hints(Formula formula, int attribute) =>
        from method in formula.Methods
        from lost in LostSlopes.Find(method.Routine, formula.Variables(method))
        group lost.Number by Keyword(method.Syntax?.Invoke(lost.Loop.Origin)) into loop
        select new Finding(Rules.LostSlope, attribute, loop.First().Name.Trim()) { Place = loop.Key };

    private static Location? Keyword(SyntaxNode? syntax)
    {
        var loop = syntax?.AncestorsAndSelf()
            .FirstOrDefault(static node => node is ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax or CommonForEachStatementSyntax);
        return loop?.GetFirstToken().GetLocation() ?? syntax?.GetLocation();
    }
}
