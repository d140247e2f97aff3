using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the functions of <c>Math</c>, <c>double</c>, <c>float</c> and <c>StableMath</c>.</summary>
internal sealed class MathReader(Reader reader)
{
    /// <summary>Whether a function of reals has a rule.</summary>
    public static bool HasRule(IMethodSymbol method) => method.Name == "SinCos" || IsTest(method) || HasRule(method.Name, method.Parameters.Length);

    public static bool HasRule(string name, int operands)
    {
        var graph = new Graph();
        return Term(name, [.. Enumerable.Range(0, operands).Select(_ => graph.Leaf(Kind.Real))]) is not null;
    }

    public static Term? Term(string name, Term[] operands) => Functions.Call(name, operands);

    public Value Apply(IMethodSymbol method, Value[] arguments)
    {
        var type = method.Parameters[0].Type;
        Term[] terms = [.. arguments.Select(argument => reader.As(type.Holds(), argument))];
        var x = terms[0];
        return (type.Holds(), method.Name) switch
        {
            (Kind.Integer, "Max") => (x < terms[1]).Choose(terms[1], x),
            (Kind.Integer, _) => (x < terms[1]).Choose(x, terms[1]),
            (_, "SinCos") => new Items([reader.Rounded(type, Term("Sin", terms)!.Value), reader.Rounded(type, Term("Cos", terms)!.Value)]),
            (_, "IsNaN") => !x.IsEqualTo(x),
            _ when IsTest(method) => reader.Code.Compute($"{type.FullName()}.{method.Name}(({type.FullName()}){Template.Input(0)})", Kind.Flag, x),
            _ => InOwnPrecision(method, arguments, Term(method.Name, terms)!.Value),
        };
    }

    /// <summary>A function of floats is not always that of doubles, rounded. So it is called for its value, and the term gives its slopes.</summary>
    private Term InOwnPrecision(IMethodSymbol method, Value[] arguments, Term term)
    {
        if (!reader.RoundsFloats || !method.ReturnType.IsFloat() || term.Function is { Kink: not null } || term.IsCallOf("Sqrt")
            || method.DeclaredAccessibility != Accessibility.Public)
        {
            return reader.Rounded(method.ReturnType, term);
        }

        string List(Holes holes) => string.Join(", ", arguments.Select(argument => holes.Take(argument, method.ReturnType)));
        string Spell(Holes holes) => $"{reader.Name(method.ContainingType)}.{method.Name}({List(holes)})";
        var value = reader.As(Kind.Real, reader.Plain.Evaluate(method.ReturnType, Spell, null, readsMemory: false));
        return value - term.Call(Primitives.Table.Linear, term.Of(-1));
    }

    /// <summary>A test such as <c>IsFinite</c> is flat, so plain code may make it on what depends on the variables.</summary>
    private static bool IsTest(IMethodSymbol method) =>
        method is { Parameters.Length: 1, DeclaredAccessibility: Accessibility.Public }
        && method.ReturnType.Holds() == Kind.Flag
        && method.ContainingType.IsReal();
}
