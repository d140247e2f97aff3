using Composable.Generators.Representation;

namespace Composable.Generators.Primitives;

/// <summary>The primitives that come with the generator. Each of its files enters one family.</summary>
internal static partial class Table
{
    /// <summary>The primitive that is 1 with the sign bit of its operand.</summary>
    public const string SignBit = "SignBit";

    /// <summary>The primitive that rounds to a float.</summary>
    public const string ToFloat = "ToFloat";

    /// <summary>The primitive that gives a variable's entry of the direction in which ties are settled, from its index.</summary>
    public const string Direction = "TieDirection";

    /// <summary>Those that a formula may call by their names.</summary>
    private static readonly Dictionary<string, Primitive> Offered =
        ByName([.. Exponentials(), .. Powers(), .. Angles(), .. Hyperbolics(), .. Stables(), .. Specials(), .. Kinks(), .. Roundings()]);

    /// <summary>Those that only rules, expansions and other functions use.</summary>
    private static readonly Dictionary<string, Primitive> Inner =
        ByName([.. InnerOfPowers(), .. InnerOfHyperbolics(), .. InnerOfStables(), .. InnerOfSpecials(),
            .. Distributions(), .. InnerOfKinks(), .. Marks()]);

    /// <exception cref="KeyNotFoundException">There is no such primitive.</exception>
    public static Primitive Named(string name) => Find(name) ?? Inner[name];

    /// <summary>The primitive that is a function of <c>Math</c>, <c>double</c> or <c>StableMath</c>, or null.</summary>
    public static Primitive? Find(string name) => Offered.TryGetValue(name, out var primitive) ? primitive : null;

    private static Dictionary<string, Primitive> ByName(Primitive[] primitives) => primitives.ToDictionary(static one => one.Name);

    /// <summary>The forms of a method of <c>double</c> for which the library has a vector function of the same name.</summary>
    private static Forms Elementary(string name) => Forms.Close(Forms.OfNumber(name), Forms.OfLibrary(name));

    private static Forms ByLane(string name) => Forms.ByLane(Forms.OfNumber(name));

    private static Term Squared(Term x) => x * x;
}
