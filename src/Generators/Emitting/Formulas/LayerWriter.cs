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
    private readonly List<Func<string>> _after = [];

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

            var lines = parts.ConvertAll(Open);
            method.Layers[inner.Counter] = () => lines.ForEach(line => method.Code.Line(line()));
        }
    }

    /// <summary>Writes what comes after the outer loop.</summary>
    public void Close() => _after.ForEach(line => method.Code.Line(line()));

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
        return !Terms.IsVector(first) && Line(first) is var (start, step) && step.Number != 0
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
        return memory.Storage == Storage.Data ? method.EarlyRuns.ContainsKey(vector) : !_changing.Has(start) && !Terms.IsVector(start) && !_statements.Exists(Disturbs);
    }

    /// <summary>An index as start + step·counter, if it has that form.</summary>
    private (Term Start, Term Step)? Line(Term index) => index.Node.Operation switch
    {
        _ when !_changing.Has(index) => (index, index.Of(0)),
        _ when index == outer.Counter => (index.Of(0), index.Of(1)),
        Operation.Add when Line(index.A) is { } a && Line(index.B) is { } b => (a.Start + b.Start, a.Step + b.Step),
        Operation.Subtract when Line(index.A) is { } a && Line(index.B) is { } b => (a.Start - b.Start, a.Step - b.Step),
        Operation.Multiply when Line(index.A) is { } a && Line(index.B) is { } b && (a.Step.Number == 0 || b.Step.Number == 0) =>
            (a.Start * b.Start, (a.Step * b.Start) + (a.Start * b.Step)),
        _ => null,
    };

    /// <summary>Returns what writes the product's line in the outer loop.</summary>
    private Func<string> Open(Part part)
    {
        var (store, factor, _) = part.Product;
        string buffer = method.Names.Fresh(store.Cell.IsVariable ? "products" : "factors"), step = Terms.Local(part.Step);
        string matrix = $"{method.Memory.Span(part.Matrix, null)}, {Terms.Local(part.Start)}";
        string Item() => $"{buffer}[{Terms.Write(outer.Counter)}]";
        method.Code.Line(Invariant($"var {buffer} = {method.Names["work"]}.Columns({method.Unit.NewSite()}, {limit});"));
        if (store.Cell.IsVariable)
        {
            method.Code.Line($"{buffer}.Clear();").Line($"{Aliases.Lanes}.AddProduct({buffer}, {matrix}, {step}, 1, {Run(part)});");
            return () => $"{method.Variable(store.Cell)} {(factor.Number < 0 ? "-=" : "+=")} {Item()};";
        }

        _after.Add(() => part.Vector is Store
            ? $"{Aliases.Lanes}.AddProduct({Run(part)}, {matrix}, 1, {step}, {buffer});"
            : $"{Aliases.Lanes}.AddOuterProduct({matrix}, {step}, {buffer}, {Run(part)});");
        return () => $"{Item()} = {Terms.Vector(factor)};";
    }

    /// <summary>The span of the vector. If that is out of range, it is for the loop to throw.</summary>
    private string Run(Part part) => method.EarlyRuns.TryGetValue(part.Vector, out string? columns)
        ? columns
        : $"{Aliases.Lanes}.RunIfAny({method.Memory.Span(part.Vector.Touched!, null)}, {Terms.Write(part.VectorStart)}, {Terms.Write(part.Length)})";

    private sealed record Part(Product Product, Cell Matrix, Term Start, Term Step, Statement Vector, Term VectorStart, Term Length);
}
