using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>One term that an innermost loop adds up.</summary>
/// <param name="Store">What it is added to: a variable, or the element that steps with the loop.</param>
/// <param name="Factor">What the loop leaves alone. For a variable it is only a sign.</param>
/// <param name="Loads">The elements that step with the loop: two for a variable, and otherwise one.</param>
internal sealed record Product(Store Store, Term Factor, Load[] Loads);

/// <summary>Recognises a loop that only adds up products, as those of a matrix times a vector and of its derivatives do.</summary>
internal sealed class Products(Loop loop)
{
    /// <summary>A loop of more products than this gains nothing, since each call would load its operands again.</summary>
    private const int MostProducts = 12;

    private readonly Reach _inner = Reach.Within(loop);
    private readonly Dictionary<Term, Load> _loads = loop.Body.OfType<Load>().ToDictionary(static load => load.Leaf);

    /// <summary>The products, or null if the loop does anything else.</summary>
    public static Product[]? Of(Loop loop)
    {
        if (loop is not { IsCounted: true, IsInnermost: true, Trips: null })
            return null;

        var (stride, written) = (new Stride(loop), loop.Body.Written());
        bool IsPlain(Statement statement) => statement is { Guard: null, Touched.Holds: Kind.Real } && statement switch
        {
            Load load => stride.Start(load) is not null && !written.Contains(load.Cell),
            Store { Adds: true } store => store.Cell.IsVariable ? !store.Cell.KeepsOrder : stride.Start(store) is not null,
            _ => false,
        };
        if (!loop.Body.TrueForAll(IsPlain))
            return null;

        var finder = new Products(loop);
        var found = loop.Body.OfType<Store>()
            .SelectMany(store => finder.Summands(store.Value, new Product(store, store.Value.Of(1), [])))
            .Take(MostProducts + 1)
            .ToList();
        return found.Count is > 0 and <= MostProducts && found.TrueForAll(Fits) ? [.. found.OfType<Product>()] : null;
    }

    /// <summary>Only a sign may be taken out of a sum. Any other factor might make an overflow, or turn one into NaN.</summary>
    private static bool Fits(Product? product) =>
        product is { Store.Cell.IsVariable: true, Loads.Length: 2, Factor.Number: 1 or -1 } or { Store.Cell.IsVariable: false, Loads.Length: 1 };

    private IEnumerable<Product?> Summands(Term sum, Product sign) => sum.Node.Operation switch
    {
        _ when !_inner.Has(sum) => [null],
        Operation.Add => Summands(sum.A, sign).Concat(Summands(sum.B, sign)),
        Operation.Subtract => Summands(sum.A, sign).Concat(Summands(sum.B, sign with { Factor = -sign.Factor })),
        Operation.Negate => Summands(sum.A, sign with { Factor = -sign.Factor }),
        _ => [Factors(sum, sign)],
    };

    private Product? Factors(Term term, Product? found) => found switch
    {
        null or { Loads.Length: > 2 } => null,
        _ when !_inner.Has(term) => found with { Factor = found.Factor * term },
        _ when _loads.TryGetValue(term, out var load) => found with { Loads = [.. found.Loads, load] },
        _ => term.Node.Operation == Operation.Multiply ? Factors(term.B, Factors(term.A, found)) : null,
    };
}
