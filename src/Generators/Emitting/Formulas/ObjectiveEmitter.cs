using Composable.Generators.Derivatives;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a function's gradient and Hessian products once for any number type, and the interfaces of float and double over them.</summary>
internal static class ObjectiveEmitter
{
    public static void Emit(CodeWriter code, string number, Term value, Term[] variables)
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
        Store("gradient", gradient);
        code.Line($"return {terms.Write(value)};").Close();

        terms = Open($"void MultiplyHessian<{number}>(global::System.ReadOnlySpan<{number}> point, {ProductParameters(number)})", "point");
        code.Line($"{TermWriter.Helpers}.CheckLengths(Dimension, directions.Length, products.Length, isBlock: true);")
            .Line("for (; !directions.IsEmpty; directions = directions.Slice(Dimension), products = products.Slice(Dimension))")
            .Open();
        Load("v", "directions");
        Store("products", gradient.Select(new Differentiator(variables.Select(static variable => (variable, variable.Graph.Input(Invariant($"v{variable.Place}"))))).Of));
        code.Close().Close();

        TermWriter Open(string signature, string other)
        {
            code.Gap().Line($"private {signature}").Indented(RunEmitter.NumberConstraint(number)).Open()
                .Line($"{TermWriter.Helpers}.CheckLengths(Dimension, point.Length, {other}.Length);");
            Load("x", "point");
            return new TermWriter(code, number, isVector: false);
        }

        void Load(string prefix, string span) => code.Line($"{number} {string.Join(", ", variables.Select(variable => Invariant($"{prefix}{variable.Place} = {span}[{variable.Place}]")))};");

        void Store(string span, IEnumerable<Term> items) => code.Lines([.. items.Select((item, index) => Invariant($"{span}[{index}] = {terms.Write(item)};"))]);
    }

    private static string EvaluateParameters(string type) => $"global::System.ReadOnlySpan<{type}> point, global::System.Span<{type}> gradient";

    private static string ProductParameters(string type) => $"global::System.ReadOnlySpan<{type}> directions, global::System.Span<{type}> products";
}
