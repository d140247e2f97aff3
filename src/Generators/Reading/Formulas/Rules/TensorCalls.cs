using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the functions of <c>TensorPrimitives</c> as loops.</summary>
internal sealed class TensorCalls(Reader reader)
{
    private Builder Code => reader.Code;

    public static bool HasRule(IMethodSymbol method)
    {
        if (!method.Parameters.All(static parameter => parameter.Type.IsReal() || (parameter.Type.IsSpan() && parameter.Type.Element().IsReal())))
            return false;

        int inputs = method.Parameters.Length - 1;
        if (!method.ReturnsVoid)
        {
            return method.Name is "Sum" or "SumOfSquares" or "SumOfMagnitudes" or "Average" or "Product"
                or "Dot" or "Norm" or "Distance" or "Max" or "Min";
        }

        var graph = new Graph();
        return method.Parameters.Count(static parameter => parameter.Type.Is("System.Span")) == 1
            && (method.Name == "SoftMax" || Apply(method.Name, [.. Enumerable.Range(0, inputs).Select(_ => graph.Leaf(Kind.Real))]) is not null);
    }

    public Value Read(IInvocationOperation call, IMethodSymbol method)
    {
        var operands = new Value[call.Arguments.Length];
        foreach (var argument in call.Arguments)
        {
            var given = argument.Value;
            operands[argument.Parameter!.Ordinal] = reader.TypeOf(given).IsReal() ? reader.Real(given) : reader.Spans.ViewOf(given);
        }

        var inputs = method.ReturnsVoid ? operands.Take(operands.Length - 1).ToArray() : operands;
        var spans = inputs.OfType<View>().ToList();
        var length = spans[0].Length;
        foreach (var other in spans.Where(other => other.Length != length))
            Code.ThrowIf(!other.Length.IsEqualTo(length), "The input spans must have the same length.");

        if (method.Name is "SoftMax" or "Sigmoid" or "Distance" or "Average" or "Product" || (method.Name is "Max" or "Min" && !method.ReturnsVoid))
            Code.ThrowIf(length.IsZero(), "The input spans must not be empty.");

        Term[] At(Term index) => [.. inputs.Select(input => reader.As(Kind.Real, input is View view ? reader.Spans.At(view, index).Get() : input))];
        if (!method.ReturnsVoid)
            return reader.Rounded(method.ReturnType, Reduce(method.Name, length, At));

        var destination = (View)operands[^1];
        Code.ThrowIf(destination.Length < length, "The destination is too short.");
        foreach (var input in spans.Where(input => input.Memory == destination.Memory && input.Offset != destination.Offset))
            Code.ThrowIf(Overlap(input, destination), "The destination must start where an input that it overlaps does.");

        Map(method, length, At, destination);
        return Code.Nothing;
    }

    private static Term Overlap(View a, View b) => !a.Offset.IsEqualTo(b.Offset) & (a.Offset < b.Offset + b.Length) & (b.Offset < a.Offset + a.Length)
        & !a.Length.IsZero();

    private static Term? Apply(string name, Term[] operands) => (name, operands) switch
    {
        ("Add", [var x, var y]) => Folding.Arithmetic(Operation.Add, x, y),
        ("Subtract", [var x, var y]) => Folding.Arithmetic(Operation.Subtract, x, y),
        ("Multiply", [var x, var y]) => Folding.Arithmetic(Operation.Multiply, x, y),
        ("Divide", [var x, var y]) => Folding.Arithmetic(Operation.Divide, x, y),
        ("MultiplyAdd", [var x, var y, var z]) => Folding.Arithmetic(Operation.Multiply, x, y) + z,
        ("AddMultiply", [var x, var y, var z]) => Folding.Arithmetic(Operation.Multiply, x + y, z),
        ("Negate", [var x]) => -x,
        ("Reciprocal", [var x]) => 1 / x,
        _ => MathReader.Term(name, operands),
    };

    private static Term Function(string name, params Term[] operands) => MathReader.Term(name, operands)!.Value;

    private static Term Square(Term x) => x * x;

    private void Map(IMethodSymbol method, Term length, Func<Term, Term[]> at, View destination)
    {
        var total = method.Name == "SoftMax" ? Sum(length, index => Function("Exp", at(index))) : (Term?)null;
        Code.For(length, index =>
        {
            var value = total is { } sum ? Function("Exp", at(index)) / sum : Apply(method.Name, at(index))!.Value;
            reader.Spans.At(destination, index).Set(reader.Rounded(method.Parameters[^1].Type.Element(), value));
        });
    }

    private Term Reduce(string name, Term length, Func<Term, Term[]> at)
    {
        Term First(Term index) => at(index)[0];
        return name switch
        {
            "Sum" => Sum(length, First),
            "SumOfSquares" => Sum(length, index => Square(First(index))),
            "Dot" => Sum(length, index => at(index).Aggregate(static (x, y) => x * y)),
            "Norm" => Function("Sqrt", Sum(length, index => Square(First(index)))),
            "Distance" => Function("Sqrt", Sum(length, index => Square(at(index).Aggregate(static (x, y) => x - y)))),
            "SumOfMagnitudes" => Sum(length, index => First(index).Abs()),
            "Average" => Sum(length, First) / length.ToReal(),
            "Product" => Fold(length, 1, (product, index) => product * First(index)),
            _ => Fold(length, name == "Max" ? double.NegativeInfinity : double.PositiveInfinity, (best, index) => Function(name, best, First(index))),
        };
    }

    private Term Sum(Term length, Func<Term, Term> term)
    {
        var sum = Code.Variable("sum", reader.Graph.Constant(0));
        Code.For(length, index => Code.Add(new Store(sum, term(index), Adds: true)));
        return Code.Load(sum);
    }

    private Term Fold(Term length, double seed, Func<Term, Term, Term> step)
    {
        var total = Code.Variable("total", reader.Graph.Constant(seed));
        Code.For(length, index => Code.Add(new Store(total, step(Code.Load(total), index))));
        return Code.Load(total);
    }
}
