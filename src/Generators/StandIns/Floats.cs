using System.Numerics;
using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>
/// In <c>float</c> the order of a sum shows in the seventh digit, and .NET's order depends on the processor. So a stand-in takes its
/// value from .NET's own method, on frozen arguments, and only its slopes from a formula.
/// </summary>
internal static class Floats
{
    /// <summary>The value, with the slopes of the formula.</summary>
    public static float Like(float value, float formula) => value + (float)Linear(formula, 1);

    public static Vector2 Like(Vector2 value, Vector2 formula) =>
        new(Like(value.X, formula.X), Like(value.Y, formula.Y));

    public static Vector3 Like(Vector3 value, Vector3 formula) =>
        new(Like(value.X, formula.X), Like(value.Y, formula.Y), Like(value.Z, formula.Z));

    public static Quaternion Like(Quaternion value, Quaternion formula) =>
        new(Like(value.X, formula.X), Like(value.Y, formula.Y), Like(value.Z, formula.Z), Like(value.W, formula.W));

    public static Vector2 Freeze(Vector2 a) => new(Frozen(a.X), Frozen(a.Y));

    public static Vector3 Freeze(Vector3 a) => new(Frozen(a.X), Frozen(a.Y), Frozen(a.Z));

    public static Quaternion Freeze(Quaternion a) => new(Frozen(a.X), Frozen(a.Y), Frozen(a.Z), Frozen(a.W));
}
