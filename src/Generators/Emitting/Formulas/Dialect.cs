using Composable.Generators.Passes;
using Composable.Generators.Reading.Formulas;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>How one generated method spells its types: in <c>double</c>, or in a type parameter.</summary>
internal sealed record Dialect(string Number)
{
    public const string Runtime = "global::Composable.Authoring";

    public static readonly Dialect Double = new("double");

    public bool IsGeneric => this != Double;

    public string RealVector => IsGeneric ? $"global::System.Numerics.Vector<{Number}>" : Aliases.Reals;

    /// <summary>The type that plain code sees.</summary>
    public static string PlainType(Kind kind, string label) => kind switch
    {
        Kind.Real => "double",
        Kind.Flag => "bool",
        Kind.Integer => "int",
        _ => label.Replace(Vectorizing.StackOnly, ""),
    };

    public static string Buffer(Kind kind, string label) => $"{Runtime}.LaneValues<{PlainType(kind, label)}>";

    public string Type(Kind kind, string label, bool isVector) => (kind, isVector) switch
    {
        (Kind.Real, false) => Number,
        (_, false) => PlainType(kind, label),
        (Kind.Integer, _) => Aliases.Integers,
        (Kind.Object, _) => Buffer(kind, label),
        _ => RealVector,
    };

    /// <summary>A number of the user's as one of the method's.</summary>
    public string Lift(string value) => IsGeneric ? $"{Number}.CreateTruncating({value})" : value;

    /// <summary>A number of the method's as one of the user's.</summary>
    public string Lower(string value) => IsGeneric ? $"double.CreateTruncating({value})" : value;

    public string Constant(double value) => IsGeneric ? Lift(Literals.Real(value)) : value < 0 ? $"({Literals.Real(value)})" : Literals.Real(value);

    /// <summary>A scalar in every lane.</summary>
    public string Broadcast(Kind kind, string value) => kind switch
    {
        Kind.Flag => $"{Aliases.Lanes}.Mask<{Number}>({value})",
        Kind.Object => $"{Aliases.Lanes}.Repeat({value})",
        _ => $"{Aliases.Vector}.Create({value})",
    };

    public static string Select(Kind kind, string mask, string whenSet, string whenClear) => kind switch
    {
        Kind.Integer => $"{Aliases.Vector}.ConditionalSelect({Aliases.Lanes}.Narrow({mask}), {whenSet}, {whenClear})",
        Kind.Object => $"{Aliases.Lanes}.Select({mask}, {whenSet}, {whenClear})",
        _ => $"{Aliases.Vector}.ConditionalSelect({mask}, {whenSet}, {whenClear})",
    };
}
