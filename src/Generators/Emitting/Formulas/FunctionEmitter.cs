using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes the gradient and Hessian products of a function of a few scalars, once for any number type. It is differentiated
/// forwards, a variable at a time, which needs no memory and no sweep.
/// </summary>
internal sealed class FunctionEmitter
{
    private const string CarefulGradient = "FormulaCarefulGradient", CarefulProduct = "FormulaCarefulProduct";

    private readonly CodeWriter _code;
    private readonly Formula _formula;
    private readonly string _number;
    private readonly Bodies _bodies;
    private readonly Doubts _doubts;

    public FunctionEmitter(CodeWriter code, Formula formula)
    {
        _code = code;
        _formula = formula;
        _number = formula.Number;
        _bodies = new Bodies(code, formula, new Dialect(_number));
        _doubts = new Doubts(Routine, Variables);
    }

    private Routine Routine => _formula.Main.Routine;

    private Term[] Variables => _formula.Main.Inputs;

    private Term[] Directions => [.. Variables.Select((_, index) => Routine.Graph.Given(Invariant($"v{index}")))];

    private string GradientParameters => Signatures.Gradient(_number, Template.Local);

    private string ProductParameters => Signatures.Product(_number, Template.Local, hasBatch: false);

    public void Emit()
    {
        _code.Gap().Line("/// <summary>The number of variables.</summary>").Line(Invariant($"public int Dimension => {Variables.Length};"));
        foreach (string type in Signatures.Numbers)
        {
            Signatures.Implement(_code, $"{type} Evaluate({Signatures.Gradient(type)})", $"Evaluate<{type}>(point, gradient)");
            Signatures.Implement(_code, $"void MultiplyHessian({Signatures.Product(type)})", $"MultiplyHessian<{type}>(point, directions, products)");
        }

        Signatures.Fit(_code, _formula, "FitObjective");
        EmitGradient();
        EmitProduct();
        if (!_doubts.Exist)
            return;

        EmitCareful($"void {CarefulGradient}<{_number}>({GradientParameters})", isProduct: false);
        EmitCareful($"void {CarefulProduct}<{_number}>({ProductParameters})", isProduct: true);
    }

    private static string Stores(string span, int count) => string.Join(
        "\n", Enumerable.Range(0, count).Select(index => Invariant($"{Template.Local(span)}[{index}] = {Template.Input(index)};")));

    private Term[] Gradient(ref Block body, Term value, bool isCareful)
    {
        var gradient = new Term[Variables.Length];
        for (int index = 0; index < gradient.Length; index++)
            gradient[index] = Tangent.By([(Variables[index], value.Of(1))], ref body, [value], Invariant($"Slope{index}"), isCareful)[0];

        return gradient;
    }

    private Term[] Product(ref Block body, Term[] gradient, bool isCareful) =>
        Tangent.By([.. Variables.Zip(Directions, static (variable, rate) => (variable, rate))], ref body, gradient, "Rate", isCareful);

    private void EmitGradient()
    {
        var names = new Names(_formula.Reserved);
        var (body, isTied) = _doubts.Watch(order: 1);
        var gradient = Gradient(ref body, Routine.Result, isCareful: false);
        Open(names, $"{_number} Evaluate<{_number}>({GradientParameters})", "gradient", body);
        var stores = Checked("gradient", gradient, isTied, $"this.{CarefulGradient}({names["point"]}, {names["gradient"]});");
        _bodies.Write(names, [.. body, stores, new Handover($"return {Template.Input(0)};", Routine.Result)], Routine.Graph);
        _bodies.Close();
    }

    private void EmitProduct()
    {
        var names = new Names(_formula.Reserved);
        var (body, isTied) = _doubts.Watch(order: 2);
        var gradient = Gradient(ref body, Routine.Result, isCareful: false);
        var product = Product(ref body, gradient, isCareful: false);
        Open(names, $"void MultiplyHessian<{_number}>({ProductParameters})", "point", body);
        string directions = names["directions"], products = names["products"];
        _code.Line($"{Aliases.Math}.CheckLengths(this.Dimension, {directions}.Length, {products}.Length, isBlock: true);")
            .Line($"for (; !{directions}.IsEmpty; {directions} = {directions}.Slice(this.Dimension), {products} = {products}.Slice(this.Dimension))")
            .Open();
        Load(names, Directions, "directions");
        var stores = Checked("products", product, isTied, $"this.{CarefulProduct}({names["point"]}, {directions}, {products});");
        _bodies.Write(names, [.. body, stores], Routine.Graph);
        _code.Close();
        _bodies.Close();
    }

    private void EmitCareful(string signature, bool isProduct)
    {
        var names = new Names(_formula.Reserved);
        var nearby = new NearbyPiece(Routine, Variables);
        var body = nearby.Piece.Body;
        var gradient = Gradient(ref body, nearby.Piece.Result, isCareful: true);
        var results = isProduct ? Product(ref body, gradient, isCareful: true) : gradient;
        var stores = new Handover(Stores(isProduct ? "products" : "gradient", results.Length) + "\nreturn;", results);
        Block attempt = [.. body, .. Bodies.Accept(nearby, gradient, isProduct), stores];
        _bodies.OpenCareful(names.Fill(signature), attempt);
        _bodies.Rent(names, body);
        Load(names, Variables, "point");
        if (isProduct)
            Load(names, Directions, "directions");

        _bodies.Search(names, nearby, attempt);
        _bodies.Close();
    }

    private void Open(Names names, string signature, string other, Block body)
    {
        _code.Gap().Line($"private {names.Fill(signature)}");
        _bodies.Open();
        _code.Line($"{Aliases.Math}.CheckLengths(this.Dimension, {names["point"]}.Length, {names[other]}.Length);");
        _bodies.Rent(names, body);
        Load(names, Variables, "point");
    }

    private void Load(Names names, Term[] inputs, string span) => _code.Line(
        $"{_number} {string.Join(", ", inputs.Select((input, index) => Invariant($"{names.Fill(input.Node.Text)} = {names[span]}[{index}]")))};");

    /// <summary>Stores the plain derivatives, or calls the careful method where they are in doubt.</summary>
    private Handover Checked(string span, Term[] derivatives, Term isTied, string careful)
    {
        if (!_doubts.Exist)
            return new Handover(Stores(span, derivatives.Length), derivatives);

        string stores = Stores(span, derivatives.Length).Replace("\n", "\n    ");
        string code = $"if ({Template.Input(derivatives.Length)})\n{{\n    {careful}\n}}\nelse\n{{\n    {stores}\n}}";
        return new Handover(code, [.. derivatives, _doubts.About(isTied, derivatives)]);
    }
}
