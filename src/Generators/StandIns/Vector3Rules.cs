using System.Numerics;
using static Composable.StandIns.Floats;
using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for <see cref="Vector3"/>.</summary>
internal static class Vector3Rules
{
    public static Vector3 New(float x, float y, float z) => default(Vector3) with { X = x, Y = y, Z = z };

    public static Vector3 New(float all) => new(all, all, all);

    public static Vector3 Create(float x, float y, float z) => new(x, y, z);

    public static Vector3 Create(float all) => new(all);

    public static Vector3 Plus(Vector3 a) => a;

    public static Vector3 Negate(Vector3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vector3 Add(Vector3 a, Vector3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3 Subtract(Vector3 a, Vector3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3 Multiply(Vector3 a, float b) => new(a.X * b, a.Y * b, a.Z * b);

    public static Vector3 Multiply(float a, Vector3 b) => b * a;

    public static Vector3 Multiply(Vector3 a, Vector3 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);

    public static Vector3 Divide(Vector3 a, float b) => new(a.X / b, a.Y / b, a.Z / b);

    public static Vector3 Divide(Vector3 a, Vector3 b) => new(a.X / b.X, a.Y / b.Y, a.Z / b.Z);

    public static Vector3 Abs(Vector3 a) => new(MathF.Abs(a.X), MathF.Abs(a.Y), MathF.Abs(a.Z));

    public static Vector3 SquareRoot(Vector3 a) => new(MathF.Sqrt(a.X), MathF.Sqrt(a.Y), MathF.Sqrt(a.Z));

    public static Vector3 Min(Vector3 a, Vector3 b) => new(MathF.Min(a.X, b.X), MathF.Min(a.Y, b.Y), MathF.Min(a.Z, b.Z));

    public static Vector3 Max(Vector3 a, Vector3 b) => new(MathF.Max(a.X, b.X), MathF.Max(a.Y, b.Y), MathF.Max(a.Z, b.Z));

    public static Vector3 Clamp(Vector3 a, Vector3 least, Vector3 most) => Vector3.Min(Vector3.Max(a, least), most);

    public static float Dot(Vector3 a, Vector3 b) => Like(Vector3.Dot(Freeze(a), Freeze(b)), (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z));

    public static float Sum(Vector3 a) => Like(Vector3.Sum(Freeze(a)), a.X + a.Y + a.Z);

    public static float LengthSquared(Vector3 a) => Vector3.Dot(a, a);

    public static float Length(Vector3 a) => MathF.Sqrt(a.LengthSquared());

    public static float DistanceSquared(Vector3 a, Vector3 b) => (a - b).LengthSquared();

    public static float Distance(Vector3 a, Vector3 b) => (a - b).Length();

    public static Vector3 Normalize(Vector3 a) => a / a.Length();

    public static Vector3 Lerp(Vector3 a, Vector3 b, float share) =>
        Like(Vector3.Lerp(Freeze(a), Freeze(b), Frozen(share)), a + ((b - a) * share));

    public static Vector3 Reflect(Vector3 a, Vector3 normal) =>
        Like(Vector3.Reflect(Freeze(a), Freeze(normal)), a - (2 * Vector3.Dot(a, normal) * normal));

    public static Vector3 New(Vector2 a, float z) => new(a.X, a.Y, z);

    public static Vector3 Cross(Vector3 a, Vector3 b) => Like(
        Vector3.Cross(Freeze(a), Freeze(b)),
        new Vector3((a.Y * b.Z) - (a.Z * b.Y), (a.Z * b.X) - (a.X * b.Z), (a.X * b.Y) - (a.Y * b.X)));

    public static Vector3 Transform(Vector3 a, Matrix4x4 m) => Like(Vector3.Transform(Freeze(a), m), Vector3.TransformNormal(a, m));

    public static Vector3 TransformNormal(Vector3 a, Matrix4x4 m) => Like(
        Vector3.TransformNormal(Freeze(a), m),
        (a.X * new Vector3(m.M11, m.M12, m.M13)) + (a.Y * new Vector3(m.M21, m.M22, m.M23)) + (a.Z * new Vector3(m.M31, m.M32, m.M33)));

    /// <summary>q·a·q̄, which also scales by the square of the length of q.</summary>
    public static Vector3 Transform(Vector3 a, Quaternion turn)
    {
        var turned = turn * new Quaternion(a, 0) * Quaternion.Conjugate(turn);
        return Like(Vector3.Transform(Freeze(a), Freeze(turn)), new Vector3(turned.X, turned.Y, turned.Z));
    }
}
