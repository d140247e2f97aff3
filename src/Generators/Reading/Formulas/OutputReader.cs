using Composable.Generators.Model;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The member that says how many results a method writes, or the number itself if that member is generated.</summary>
internal sealed record OutputCount(string Name, ISymbol? Member, int? Known = null);

/// <summary>Runs a method that writes its results into a span, makes each an <see cref="Output"/>, and adds them up.</summary>
/// <param name="reader">The reading of the method.</param>
/// <param name="span">The region of its last parameter.</param>
/// <param name="count">The member that gives the span's length.</param>
internal sealed class OutputReader(Reader reader, Region span, OutputCount count)
{
    /// <summary>So few outputs are read one by one, and the span can then become locals.</summary>
    private const int MostUnrolled = 16;

    private Builder Code => reader.Code;

    private Graph Graph => reader.Graph;

    /// <summary>The span's length, which is a constant where the user's is.</summary>
    public Term Length => (count.Known ?? ConstantOf(count.Member)) is int length ? Graph.Integer(length) : Graph.Input(count.Name, Kind.Integer);

    /// <summary>Gives Σ weightᵢ·cᵢ of a method that writes constraints. The weights follow the variables in the point.</summary>
    public Term WeightedSum(IMethodSymbol method, Memory point, Action<View> declareVariables)
    {
        var dimension = Graph.Given("dimension", Kind.Integer) - Length;
        var weights = new View(point, dimension, Length);
        declareVariables(new View(point, Graph.Integer(0), dimension));
        return Sum(method, "weighted", (index, value) => At(weights, index) * value);
    }

    /// <summary>Gives the sum of the squares of a row's residuals. The method's other parameters are declared.</summary>
    public Term SumOfSquares(IMethodSymbol method)
    {
        Code.ThrowIf(Length < Graph.Integer(1), $"A model's {Method.ResidualCount} must be at least 1.");
        return Sum(method, "squares", static (_, value) => value * value);
    }

    private object? ConstantOf(ISymbol? member) => member switch
    {
        IPropertySymbol { GetMethod: { } getter } when reader.Project.Sources.Of(getter) is { Body: { } body } callee
            && body.ChildOperations.Count == 1 => callee.SoleResult?.ConstantValue.Value,
        _ => (member as IFieldSymbol)?.ConstantValue,
    };

    private Term Sum(IMethodSymbol method, string name, Func<Term, Term, Term> summand)
    {
        if (span.Root.Escape is { } escape)
            throw new NotDifferentiableException(escape);

        var values = reader.Spans.Allocate(reader.Layouts.ItemsOf(span.Root), Length);
        reader.Declare(method.Parameters[^1], values);
        reader.Calls.Body();

        var sum = Code.Variable(name, Graph.Constant(0));
        if (Length.Number is >= 0 and <= MostUnrolled and var few)
            Enumerable.Range(0, (int)few).Select(Graph.Integer).ToList().ForEach(Add);
        else
            Code.For(Length, Add);

        return Code.Load(sum);

        void Add(Term index)
        {
            var value = At(values, index);
            Code.Add(new Output(index, value));
            Code.Add(new Store(sum, Code.Load(sum) + summand(index, value)));
        }
    }

    private Term At(View view, Term index) => reader.As(Kind.Real, reader.Spans.At(view, index).Get());
}
