using System.Numerics;
using static Composable.StandIns.Floats;
using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for <see cref="Vector2"/>.</summary>
internal static class Vector2Rules
{
    public static Vector2 New(float x, float y) => default(Vector2) with { X = x, Y = y };

    public static Vector2 New(float all) => new(all, all);

    public static Vector2 Create(float x, float y) => new(x, y);

    public static Vector2 Create(float all) => new(all);

    public static Vector2 Plus(Vector2 a) => a;

    public static Vector2 Negate(Vector2 a) => new(-a.X, -a.Y);

    public static Vector2 Add(Vector2 a, Vector2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Vector2 Subtract(Vector2 a, Vector2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Vector2 Multiply(Vector2 a, float b) => new(a.X * b, a.Y * b);

    public static Vector2 Multiply(float a, Vector2 b) => b * a;

    public static Vector2 Multiply(Vector2 a, Vector2 b) => new(a.X * b.X, a.Y * b.Y);

    public static Vector2 Divide(Vector2 a, float b) => new(a.X / b, a.Y / b);

    public static Vector2 Divide(Vector2 a, Vector2 b) => new(a.X / b.X, a.Y / b.Y);

    public static Vector2 Abs(Vector2 a) => new(MathF.Abs(a.X), MathF.Abs(a.Y));

    public static Vector2 SquareRoot(Vector2 a) => new(MathF.Sqrt(a.X), MathF.Sqrt(a.Y));

    public static Vector2 Min(Vector2 a, Vector2 b) => new(MathF.Min(a.X, b.X), MathF.Min(a.Y, b.Y));

    public static Vector2 Max(Vector2 a, Vector2 b) => new(MathF.Max(a.X, b.X), MathF.Max(a.Y, b.Y));

    public static Vector2 Clamp(Vector2 a, Vector2 least, Vector2 most) => Vector2.Min(Vector2.Max(a, least), most);

    public static float Dot(Vector2 a, Vector2 b) => Like(Vector2.Dot(Freeze(a), Freeze(b)), (a.X * b.X) + (a.Y * b.Y));

    public static float Cross(Vector2 a, Vector2 b) => Like(Vector2.Cross(Freeze(a), Freeze(b)), (a.X * b.Y) - (a.Y * b.X));

    public static float Sum(Vector2 a) => Like(Vector2.Sum(Freeze(a)), a.X + a.Y);

    public static float LengthSquared(Vector2 a) => Vector2.Dot(a, a);

    public static float Length(Vector2 a) => MathF.Sqrt(a.LengthSquared());

    public static float DistanceSquared(Vector2 a, Vector2 b) => (a - b).LengthSquared();

    public static float Distance(Vector2 a, Vector2 b) => (a - b).Length();

    public static Vector2 Normalize(Vector2 a) => a / a.Length();

    public static Vector2 Lerp(Vector2 a, Vector2 b, float share) =>
        Like(Vector2.Lerp(Freeze(a), Freeze(b), Frozen(share)), a + ((b - a) * share));

    public static Vector2 Reflect(Vector2 a, Vector2 normal) =>
        Like(Vector2.Reflect(Freeze(a), Freeze(normal)), a - (2 * Vector2.Dot(a, normal) * normal));

    public static Vector2 Transform(Vector2 a, Matrix3x2 m) => Like(
        Vector2.Transform(Freeze(a), m),
        new Vector2((a.X * m.M11) + (a.Y * m.M21), (a.X * m.M12) + (a.Y * m.M22)));

    public static Vector2 Transform(Vector2 a, Quaternion turn)
    {
        var turned = Vector3.Transform(new Vector3(a.X, a.Y, 0), turn);
        return Like(Vector2.Transform(Freeze(a), Freeze(turn)), new Vector2(turned.X, turned.Y));
    }
}
