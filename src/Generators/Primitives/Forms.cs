using Composable.Generators.Emitting.Formulas;
using Composable.Generators.Representation;

namespace Composable.Generators.Primitives;

/// <summary>The C# for a call, from that for its operands.</summary>
internal delegate string Form(Dialect dialect, string[] arguments);

/// <summary>A function's value in terms of other primitives. The second operand of a function of one is not used.</summary>
internal delegate Term Expansion(Term a, Term b);

/// <summary>How a primitive is computed on scalars and on vectors.</summary>
internal sealed record Forms
{
    private Forms()
    {
    }

    /// <summary>The function that the user's C# calls.</summary>
    public Form? Scalar { get; private init; }

    /// <summary>The function of vectors. Without one, and without an expansion, the scalar one is called for each lane.</summary>
    public Form? Vector { get; private init; }

    /// <summary>What vector code computes in place of a call, sharing parts with the function's derivatives.</summary>
    public Expansion? Expansion { get; private init; }

    /// <summary>Whether scalar code computes the expansion too.</summary>
    public bool ExpandsScalars { get; private init; }

    /// <summary>Whether all its forms give the bits of the user's C#.</summary>
    public bool IsExact { get; private init; }

    public static Forms Exact(Form scalar, Form vector) => new() { Scalar = scalar, Vector = vector, IsExact = true };

    /// <summary>With a vector form that may differ in the last places.</summary>
    public static Forms Close(Form scalar, Form vector) => new() { Scalar = scalar, Vector = vector };

    public static Forms ByLane(Form scalar) => new() { Scalar = scalar, IsExact = true };

    /// <summary>With an expansion that may differ in the last places.</summary>
    public static Forms Expanded(Form scalar, Expansion expansion, bool expandsScalars) =>
        new() { Scalar = scalar, Expansion = expansion, ExpandsScalars = expandsScalars };

    /// <summary>For a function that is its expansion.</summary>
    public static Forms Composed(Expansion expansion) => new() { Expansion = expansion, ExpandsScalars = true, IsExact = true };

    /// <summary>A static method of <c>double</c>, or of the number type.</summary>
    public static Form OfNumber(string method) => (dialect, arguments) => $"{dialect.Number}.{method}({Listed(arguments)})";

    /// <summary>A method of <c>FormulaMath</c>.</summary>
    public static Form OfLibrary(string method) => (_, arguments) => $"{Aliases.Math}.{method}({Listed(arguments)})";

    /// <summary>A method of <c>System.Numerics.Vector</c>.</summary>
    public static Form OfVector(string method) => (_, arguments) => $"{Aliases.Vector}.{method}({Listed(arguments)})";

    /// <summary>A method of <c>StableMath</c>, which takes only <c>double</c>.</summary>
    public static Form OfStableMath(string method) => (dialect, arguments) =>
        dialect.Lift($"global::Composable.StableMath.{method}({Listed(arguments.Select(dialect.Lower))})");

    /// <summary>A function of vectors, applied to scalars by putting them in every lane.</summary>
    public static Form InEveryLane(Form vector) => (dialect, arguments) =>
        vector(dialect, [.. arguments.Select(argument => $"{Aliases.Vector}.Create<{dialect.Number}>({argument})")]) + "[0]";

    private static string Listed(IEnumerable<string> arguments) => string.Join(", ", arguments);
}
