using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes a loop of vector code that only adds up products, as a matrix times a vector and its derivatives do, as calls of the library's
/// kernels. Those are unrolled and fused, and check no index.
/// </summary>
/// <param name="method">The method, which has a row in each lane.</param>
/// <param name="loop">A counted loop.</param>
/// <param name="runs">The span that each of its loads and stores steps through.</param>
internal sealed class ProductWriter(MethodWriter method, Loop loop, Dictionary<Statement, string> runs)
{
    /// <summary>A shorter loop does not repay a call.</summary>
    private const int ShortestCalled = 8;

    private readonly Reach _inner = Reach.Within(loop);
    private readonly Dictionary<Term, Load> _loads = loop.Body.OfType<Load>().ToDictionary(static load => load.Leaf);

    private TermWriter Terms => method.Terms;

    /// <summary>If the loop has such a form, writes the calls for a long one, and opens the block for the loop itself.</summary>
    public bool TryWrite(string limit)
    {
        var written = loop.Body.Written();
        bool IsPlain(Statement statement) => statement.Guard is null && statement.Touched?.Holds == Kind.Real && statement switch
        {
            Load load => runs.ContainsKey(load) && !written.Contains(load.Cell.Group) && (Terms.IsVector(load.Leaf) || IsOfDoubles(load.Cell)),
            Store { Adds: true, Cell.IsVariable: true } sum => method.IsVector(sum.Cell) && !sum.Cell.KeepsOrder,
            Store { Adds: true } store => runs.ContainsKey(store) && method.Mask is null,
            _ => false,
        };
        if (loop.Count!.Value.Number < ShortestCalled || loop.Trips is not null || !loop.Body.TrueForAll(IsPlain))
            return false;

        var products = loop.Body.OfType<Store>().SelectMany(store => Summands(store.Value, store.Value.Of(1)).Select(product => (store, product))).ToList();
        if (products.Count == 0 || !products.TrueForAll(one => Fits(one.store, one.product)))
            return false;

        method.Code.Line($"if ({limit} >= {ShortestCalled})");
        method.Nested(loop, static () => null, () => products.ForEach(one => method.Code.Line(Call(one.store, one.product!))));
        method.Code.CloseGap().Line("else").Open();
        return true;
    }

    private static bool IsOfDoubles(Cell cell) => cell.Storage == Storage.Point || cell is { Storage: Storage.Data, Type: "double" };

    /// <summary>The terms of a sum, each times a sign. Null stands for one that is no product of loads and of what the loop leaves alone.</summary>
    private IEnumerable<Product?> Summands(Term sum, Term sign) => sum.Node.Operation switch
    {
        _ when !_inner.Has(sum) => [null],
        Operation.Add => [.. Summands(sum.A, sign), .. Summands(sum.B, sign)],
        Operation.Subtract => [.. Summands(sum.A, sign), .. Summands(sum.B, -sign)],
        Operation.Negate => Summands(sum.A, -sign),
        _ => [Factors(sum, new Product(sign, []))],
    };

    private Product? Factors(Term term, Product? found) => found switch
    {
        null or { Loads.Length: > 2 } => null,
        _ when !_inner.Has(term) => found with { Factor = found.Factor * term },
        _ when _loads.TryGetValue(term, out var load) => found with { Loads = [.. found.Loads, load] },
        _ => term.Node.Operation == Operation.Multiply ? Factors(term.B, Factors(term.A, found)) : null,
    };

    /// <summary>A factor stays out of a sum only if it is a sign. Any other might turn an overflow or a 0 into something else.</summary>
    private bool Fits(Store store, Product? product) => store.Cell.IsVariable
        ? product is { Loads.Length: 2, Factor.Number: 1 or -1 } && product.Loads.Any(load => Terms.IsVector(load.Leaf))
        : product is { Loads.Length: 1 };

    private string Call(Store store, Product product)
    {
        string operands = string.Join(", ", product.Loads.OrderBy(load => Terms.IsVector(load.Leaf)).Select(load => runs[load]));
        if (!store.Cell.IsVariable)
            return $"{Aliases.Lanes}.AddScaled({runs[store]}, {Terms.Vector(product.Factor)}, {operands});";

        string masked = method.Mask is null ? "" : $"{method.Mask} & ";
        return $"{method.Variable(store.Cell)} {(product.Factor.Number < 0 ? "-=" : "+=")} {masked}{Aliases.Lanes}.Dot({operands});";
    }

    private sealed record Product(Term Factor, Load[] Loads);
}
