using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the element-wise functions of <c>TensorPrimitives</c>, and its reductions beyond sums, as loops.</summary>
internal sealed class TensorCalls(Reader reader)
{
    private Builder Code => reader.Code;

    public Value? Read(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (!method.ContainingType.Is("System.Numerics.Tensors.TensorPrimitives")
            || !method.Parameters.All(static parameter => parameter.Type.IsReal() || parameter.Type.Element().IsReal()))
        {
            return null;
        }

        var operands = new Value[call.Arguments.Length];
        foreach (var argument in call.Arguments)
            operands[argument.Parameter!.Ordinal] = argument.Value.Type.IsReal() ? reader.Real(argument.Value) : reader.Spans.ViewOf(argument.Value);

        var inputs = method.ReturnsVoid ? operands.Take(operands.Length - 1).ToArray() : operands;
        if (inputs.OfType<View>().ToList() is not [var first, ..] spans)
            return null;

        foreach (var other in spans.Where(other => other.Length != first.Length))
            Code.ThrowIf(!other.Length.IsEqualTo(first.Length), "The input spans must have the same length.");

        if (method.Name is "SoftMax" or "Sigmoid" or "Distance" or "Average" or "Product" || (method.Name is "Max" or "Min" && !method.ReturnsVoid))
            Code.ThrowIf(first.Length.IsZero(), "The input spans must not be empty.");

        Term[] At(Term index) => [.. inputs.Select(input => reader.As(Kind.Real, input is View view ? reader.Spans.At(view, index).Get() : input))];
        if (method.ReturnsVoid)
            return Map(method, first.Length, At, (View)operands[^1]);

        return Reduce(method.Name, first.Length, At) is { } result ? reader.Rounded(call.Type, result) : null as Value;
    }

    private static Term? Apply(string name, Term[] operands) => (name, operands) switch
    {
        ("Add", [var x, var y]) => x + y,
        ("Subtract", [var x, var y]) => x - y,
        ("Multiply", [var x, var y]) => Folding.Arithmetic(Operation.Multiply, x, y),
        ("Divide", [var x, var y]) => Folding.Arithmetic(Operation.Divide, x, y),
        ("MultiplyAdd", [var x, var y, var z]) => (x * y) + z,
        ("AddMultiply", [var x, var y, var z]) => (x + y) * z,
        ("Negate", [var x]) => -x,
        ("Reciprocal", [var x]) => 1 / x,
        _ => Functions.Call(name, operands) ?? Functions.Rewritten(name, operands),
    };

    private Value? Map(IMethodSymbol method, Term length, Func<Term, Term[]> at, View destination)
    {
        Code.ThrowIf(destination.Length < length, "The destination is too short.");
        var total = method.Name == "SoftMax" ? Sum(length, index => at(index)[0].Call("Exp")) : (Term?)null;
        bool hasRule = true;
        Code.For(length, index =>
        {
            var operands = at(index);
            var value = total is { } sum ? operands[0].Call("Exp") / sum : Apply(method.Name, operands);
            hasRule = value is not null;
            if (value is { } known)
                reader.Spans.At(destination, index).Set(reader.Rounded(method.Parameters[^1].Type.Element(), known));
        });
        return hasRule ? Code.Nothing : null as Value;
    }

    private Term? Reduce(string name, Term length, Func<Term, Term[]> at)
    {
        Term First(Term index) => at(index)[0];
        return name switch
        {
            "Norm" => Sum(length, index => Square(First(index))).Call("Sqrt"),
            "Distance" => Sum(length, index => Square(at(index).Aggregate(static (x, y) => x - y))).Call("Sqrt"),
            "SumOfMagnitudes" => Sum(length, index => First(index).Abs()),
            "Average" => Sum(length, First) / length.ToReal(),
            "Product" => Fold(length, 1, (product, index) => product * First(index)),
            "Max" => Fold(length, double.NegativeInfinity, (most, index) => most.Call("Max", First(index))),
            "Min" => Fold(length, double.PositiveInfinity, (least, index) => least.Call("Min", First(index))),
            _ => null,
        };

        static Term Square(Term x) => x * x;
    }

    private Term Sum(Term length, Func<Term, Term> term) => Fold(length, 0, (sum, index) => sum + term(index));

    private Term Fold(Term length, double seed, Func<Term, Term, Term> step)
    {
        var total = Code.Variable("total", reader.Graph.Constant(seed));
        Code.For(length, index => Code.Add(new Store(total, step(Code.Load(total), index))));
        return Code.Load(total);
    }
}
