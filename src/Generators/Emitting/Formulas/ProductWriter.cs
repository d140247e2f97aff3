using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a loop of <see cref="Products"/> as calls of the library's kernels, which are unrolled and fused and check no index.</summary>
/// <param name="method">The method, which has a row in each lane.</param>
/// <param name="loop">A loop whose count is the same in all lanes.</param>
/// <param name="runs">The span that each of its loads and stores steps through.</param>
internal sealed class ProductWriter(MethodWriter method, Loop loop, Dictionary<Statement, string> runs)
{
    /// <summary>A shorter loop does not repay a call.</summary>
    private const int ShortestCalled = 24;

    /// <summary>If the loop has such a form, writes the calls for a long one, and opens the block for the loop itself.</summary>
    public bool TryWrite(string limit)
    {
        if (loop.Count!.Value.Number < ShortestCalled || Products.Of(loop) is not { } products || !Array.TrueForAll(products, HasKernel))
            return false;

        method.Code.Line($"if ({limit} >= {ShortestCalled})");
        method.Nested(loop, static () => null, () => Array.ForEach(products, product => method.Code.Line(Call(product))));
        method.Code.CloseGap().Line("else").Open();
        return true;
    }

    private bool IsVector(Load load) => method.Terms.IsVector(load.Leaf);

    private bool HasKernel(Product product) =>
        product.Loads.All(load => runs.ContainsKey(load)
            && (IsVector(load) || load.Cell is { Storage: Storage.Point } or { Storage: Storage.Data, Type: "double" }))
        && (product.Store.Cell.IsVariable ? product.Loads.Any(IsVector) : runs.ContainsKey(product.Store) && method.Mask is null);

    private string Call(Product product)
    {
        string operands = string.Join(", ", product.Loads.OrderBy(IsVector).Select(load => runs[load]));
        if (!product.Store.Cell.IsVariable)
            return $"{Aliases.Lanes}.AddScaled({runs[product.Store]}, {method.Terms.Vector(product.Factor)}, {operands});";

        string masked = method.Mask is null ? "" : $"{method.Mask} & ";
        return $"{method.Variable(product.Store.Cell)} {(product.Factor.Number < 0 ? "-=" : "+=")} {masked}{Aliases.Lanes}.Dot({operands});";
    }
}
