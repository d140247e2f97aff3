using Composable.Generators.Derivatives;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a function's gradient and Hessian products once for any number type, and the interfaces of float and double over them.</summary>
internal sealed class ObjectiveEmitter(CodeWriter code, string number, Term value, Term[] variables)
{
    private const string CarefulGradient = "FormulaCarefulGradient", CarefulProduct = "FormulaCarefulProduct";

    private readonly Doubts _doubts = new(value, variables);

    private string Point => $"global::System.ReadOnlySpan<{number}> point";

    public void Emit()
    {
        code.Gap().Line("/// <summary>The number of variables.</summary>").Line(Invariant($"public int Dimension => {variables.Length};"));
        foreach (string type in (string[])["double", "float"])
        {
            code.Gap().Line("/// <inheritdoc/>")
                .Line($"public {type} Evaluate({EvaluateParameters(type)}) => Evaluate<{type}>(point, gradient);")
                .Gap().Line("/// <inheritdoc/>")
                .Line($"public void MultiplyHessian(global::System.ReadOnlySpan<{type}> point, global::Composable.Batch<{type}> batch, {ProductParameters(type)})")
                .Indented($"=> MultiplyHessian<{type}>(point, directions, products);");
        }

        Term[] gradient = [.. variables.Select(variable => Differentiator.By(variable).Of(value))];
        var terms = Open($"{number} Evaluate<{number}>({EvaluateParameters(number)})", "gradient");
        StoreChecked(terms, "gradient", gradient, $"{CarefulGradient}(point, gradient);");
        code.Line($"return {terms.Write(value)};").Close();

        terms = Open($"void MultiplyHessian<{number}>({Point}, {ProductParameters(number)})", "point");
        code.Line($"{TermWriter.Helpers}.CheckLengths(Dimension, directions.Length, products.Length, isBlock: true);")
            .Line("for (; !directions.IsEmpty; directions = directions.Slice(Dimension), products = products.Slice(Dimension))")
            .Open();
        Load("v", "directions");
        StoreChecked(terms, "products", Product(gradient, isCareful: false), $"{CarefulProduct}(point, directions, products);");
        code.Close().Close();
        if (_doubts.Exist)
            EmitCareful(new PieceWriter(value, variables));
    }

    private static string EvaluateParameters(string type) => $"global::System.ReadOnlySpan<{type}> point, global::System.Span<{type}> gradient";

    private static string ProductParameters(string type) => $"global::System.ReadOnlySpan<{type}> directions, global::System.Span<{type}> products";

    private static string[] Stores(TermWriter terms, string span, Term[] items) =>
        [.. items.Select((item, index) => Invariant($"{span}[{index}] = {terms.Write(item)};"))];

    private void EmitCareful(PieceWriter pieces)
    {
        FormulaEmitter.OpenCareful(code, number, $"void {CarefulGradient}<{number}>({EvaluateParameters(number)})");
        Load("x", "point");
        pieces.Write(code, number, needsCurvature: false, terms => [.. Stores(terms, "gradient", pieces.Gradient), "return;"]);
        code.Close();

        var product = Product(pieces.Gradient, isCareful: true);
        FormulaEmitter.OpenCareful(code, number, $"void {CarefulProduct}<{number}>({Point}, {ProductParameters(number)})");
        Load("x", "point");
        Load("v", "directions");
        pieces.Write(code, number, needsCurvature: true, terms => [.. Stores(terms, "products", product), "return;"]);
        code.Close();
    }

    private Term[] Product(Term[] gradient, bool isCareful)
    {
        var seeds = variables.Select(static variable => (variable, variable.Graph.Input(Invariant($"v{variable.Place}"))));
        return [.. gradient.Select(new Differentiator(seeds, isCareful).Of)];
    }

    private TermWriter Open(string signature, string other)
    {
        code.Gap().Line($"private {signature}").Indented(RunEmitter.NumberConstraint(number)).Open()
            .Line($"{TermWriter.Helpers}.CheckLengths(Dimension, point.Length, {other}.Length);");
        Load("x", "point");
        return new TermWriter(code, number, isVector: false);
    }

    private void Load(string prefix, string span) =>
        code.Line($"{number} {string.Join(", ", variables.Select(variable => Invariant($"{prefix}{variable.Place} = {span}[{variable.Place}]")))};");

    /// <summary>Stores the plain derivatives, or calls the careful method where they are in doubt.</summary>
    private void StoreChecked(TermWriter terms, string span, Term[] derivatives, string careful)
    {
        string[] stores = Stores(terms, span, derivatives);
        if (!_doubts.Exist)
        {
            code.Lines(stores);
            return;
        }

        code.Line($"if ({terms.Write(_doubts.About(derivatives))})").Open().Line(careful).Close();
        code.Line("else").Open().Lines(stores).Close().Gap();
    }
}
