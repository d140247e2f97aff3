namespace Composable.Generators.Primitives;

// What a rule uses to give a value other slopes than its formula has.
internal static partial class Table
{
    /// <summary>The primitive that is its operand, and does not vary.</summary>
    public const string Frozen = "Frozen";

    /// <summary>The primitive that is 0, and whose slope in its first operand is its second.</summary>
    public const string Linear = "Linear";

    /// <summary>Stands for the slope of its first operand in its second, until <see cref="Derivatives.InnerSlopes"/> has found that.</summary>
    public const string SlopeOf = "SlopeOf";

    private static Primitive[] Marks() =>
    [
        Cheap(Frozen, 1, Forms.Composed(static (x, _) => x), Level, kink: null),
        Cheap(SlopeOf, 2, Forms.Composed(static (x, _) => x.Of(double.NaN)), Level, kink: null),
        new(Linear, 2, Forms.Composed(static (x, _) => x.Of(0)), static (rule, f, dx, _) => rule.Times(f.B, dx)) { Cost = 0 },
    ];
}
