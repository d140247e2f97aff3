using Composable.Generators.Passes;
using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes the inner loops that step through a matrix of variables, a row in each iteration of an outer loop, as whole products. The
/// matrix times a vector is found before that loop. Its slopes, and those of the vector, are added after it from factors that it collects.
/// </summary>
/// <param name="method">The method, which has a row in each lane and all of them running.</param>
/// <param name="outer">A loop whose count is the same in all lanes.</param>
/// <param name="limit">That count.</param>
internal sealed class LayerWriter(MethodWriter method, Loop outer, string limit)
{
    private readonly Reach _changing = Reach.Within(outer);
    private readonly List<Statement> _statements = outer.Body.All();
    private readonly List<Part> _parts = [];

    private TermWriter Terms => method.Terms;

    /// <summary>Writes what comes before the outer loop, and tells the method what stands for the inner ones.</summary>
    public void Open()
    {
        // A callee might use the same buffers.
        foreach (var inner in _statements.Exists(static statement => statement is Call) ? [] : outer.Body.OfType<Loop>())
        {
            if (Products.Of(inner) is not { } products || _changing.Has(inner.Count!.Value) || Terms.IsVector(inner.Count.Value))
                continue;

            var parts = products.Select(product => PartOf(product, inner)).OfType<Part>().ToList();
            if (parts.Count < products.Length)
                continue;

            var buffered = parts.ConvertAll(part => part with { Buffer = NewBuffer(part) });
            _parts.AddRange(buffered);
            method.Layers[inner.Counter] = () => buffered.ForEach(part => method.Code.Line(InLoop(part)));
        }

        Call("AddProduct", static part => part.Product.Store.Cell.IsVariable, static step => $"{step}, 1", part => $"{Run(part)}, {part.Buffer}");
    }

    /// <summary>Writes what comes after the outer loop.</summary>
    public void Close()
    {
        Call("AddProduct", static part => part.Vector is Store, static step => $"1, {step}", part => $"{part.Buffer}, {Run(part)}");
        Call("AddOuterProduct", static part => part.Matrix.Storage == Storage.Sums, static step => step, part => $"{part.Buffer}, {Run(part)}");
    }

    /// <summary>Tells a product's matrix from its vector, if it has one of each.</summary>
    private Part? PartOf(Product product, Loop inner)
    {
        var stride = new Stride(inner);
        Statement[] operands = product.Store.Cell.IsVariable ? [.. product.Loads] : [product.Store, .. product.Loads];
        var vector = Array.Find(operands, static operand => operand.Touched!.Storage is Storage.Scratch or Storage.Data);
        var matrix = Array.Find(operands, static operand => operand.Touched!.Storage is Storage.Point or Storage.Sums);
        if (matrix is null || vector is null || !IsSteady(vector, stride.Start(vector)!.Value))
            return null;

        var first = stride.Start(matrix)!.Value;
        return !Terms.IsVector(first) && new Stride(outer).Line(first) is var (start, step) && step.Number != 0
            ? new Part(product, matrix.Touched!, start, step, vector, stride.Start(vector)!.Value, inner.Count!.Value)
            : null;
    }

    /// <summary>Whether a vector is the same in all iterations of the outer loop, or is only added to in all.</summary>
    private bool IsSteady(Statement vector, Term start)
    {
        var memory = vector.Touched!;
        bool Disturbs(Statement other) => vector is Store
            ? other is not Store { Adds: true } && other.Cells.Contains(memory)
            : other.Changed == memory;
        return memory.Storage == Storage.Data
            ? method.EarlyRuns.TryGetValue(vector, out var early) && !_changing.Has(early.Start)
            : !_changing.Has(start) && !Terms.IsVector(start) && !_statements.Exists(Disturbs);
    }

    private string NewBuffer(Part part)
    {
        bool isSum = part.Product.Store.Cell.IsVariable;
        string buffer = method.Names.Fresh(isSum ? "products" : "factors");
        method.Code.Line(Invariant($"var {buffer} = {method.Names["work"]}.Columns({method.Unit.NewSite()}, {limit});"));
        method.Code.Lines(isSum ? [$"{buffer}.Clear();"] : []);
        return buffer;
    }

    /// <summary>The line that stands for a product in the outer loop.</summary>
    private string InLoop(Part part)
    {
        var (store, factor, _) = part.Product;
        string item = $"{part.Buffer}[{Terms.Write(outer.Counter)}]";
        return store.Cell.IsVariable
            ? $"{method.Variable(store.Cell)} {(factor.Number < 0 ? "-=" : "+=")} {item};"
            : $"{item} = {Terms.Vector(factor)};";
    }

    /// <summary>Calls the library for the products of one kind. Those with the same matrix go two at a time, which share its loads.</summary>
    private void Call(string function, Func<Part, bool> isOfKind, Func<string, string> steps, Func<Part, string> vectors)
    {
        foreach (var alike in _parts.Where(isOfKind).GroupBy(static part => (part.Matrix, part.Start, part.Step, part.Length)))
        {
            // Two outer products are summed over the lanes, which a kernel that is not paired may have to keep apart.
            bool isOuter = alike.Key.Matrix.Storage == Storage.Sums;
            int together = isOuter && method.Pairing is null ? 1 : 2;
            string place = $"{Terms.Local(alike.Key.Start)}, {steps(Terms.Local(alike.Key.Step))}";
            for (var left = alike.Select(vectors).ToList(); left.Count > 0; left = [.. left.Skip(together)])
            {
                string matrix = isOuter && together == 2 && left.Count > 1 ? method.Names["sums"] : method.Memory.Span(alike.Key.Matrix, null);
                method.Code.Line($"{Aliases.Lanes}.{function}({matrix}, {place}, {string.Join(", ", left.Take(together))});");
            }
        }
    }

    /// <summary>The span of the vector. If that is out of range, it is for the loop to throw.</summary>
    private string Run(Part part) => method.EarlyRuns.TryGetValue(part.Vector, out var early)
        ? early.Columns
        : $"{Aliases.Lanes}.RunIfAny({method.Memory.Span(part.Vector.Touched!, null)}, {Terms.Write(part.VectorStart)}, {Terms.Write(part.Length)})";

    private sealed record Part(Product Product, Cell Matrix, Term Start, Term Step, Statement Vector, Term VectorStart, Term Length)
    {
        /// <summary>The local with an element for each iteration of the outer loop: the products, or else the factors.</summary>
        public string Buffer { get; init; } = "";
    }
}
