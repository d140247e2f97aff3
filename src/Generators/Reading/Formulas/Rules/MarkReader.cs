using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the methods of the stand-ins' class <c>Marks</c>.</summary>
internal static class MarkReader
{
    /// <summary>What a mark's result may be, from what its arguments may.</summary>
    public static Shape ShapeOf(string mark, Shape[] arguments) => mark switch
    {
        "Frozen" or "SlopeOf" => Shape.None,
        "Parts" => new Shape(Traits.None, Parts: [arguments[0].Part(0), arguments[0].Part(1)]),
        "Whole" => new Shape(Traits.None, Parts: arguments),
        _ => arguments.Any(static argument => argument.Carries) ? Shape.Varying : Shape.None,
    };

    public static Value Read(Reader reader, IMethodSymbol mark, Value[] arguments)
    {
        Term Real(int position) => reader.As(Kind.Real, arguments[position]);
        return mark.Name switch
        {
            "Frozen" => Real(0).Call(Primitives.Table.Frozen),
            "Linear" => Real(0).Call(Primitives.Table.Linear, Real(1)),
            "Probe" => reader.Code.Load(reader.Code.Variable("probe", Real(0))),
            "SlopeOf" => reader.Code.Load(reader.Code.Variable("slope", Real(0).Call(Primitives.Table.SlopeOf, Real(1)))),
            "Parts" => new Items(reader.Members.Split(arguments[0], mark.Parameters[0].Type)),
            _ => new Items(arguments),
        };
    }
}
