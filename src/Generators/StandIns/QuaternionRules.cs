using System.Numerics;
using static Composable.StandIns.Floats;
using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for <see cref="Quaternion"/>.</summary>
internal static class QuaternionRules
{
    /// <summary>Above this cosine, .NET interpolates along the chord.</summary>
    private const float NearlyParallel = 1 - 1e-6f;

    public static Quaternion New(float x, float y, float z, float w) => default(Quaternion) with { X = x, Y = y, Z = z, W = w };

    public static Quaternion Negate(Quaternion a) => new(-a.X, -a.Y, -a.Z, -a.W);

    public static Quaternion Add(Quaternion a, Quaternion b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W);

    public static Quaternion Subtract(Quaternion a, Quaternion b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z, a.W - b.W);

    public static Quaternion Multiply(Quaternion a, float b) => new(a.X * b, a.Y * b, a.Z * b, a.W * b);

    public static float Dot(Quaternion a, Quaternion b) =>
        Like(Quaternion.Dot(Freeze(a), Freeze(b)), (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z) + (a.W * b.W));

    public static float LengthSquared(Quaternion a) => Quaternion.Dot(a, a);

    public static float Length(Quaternion a) => MathF.Sqrt(a.LengthSquared());

    public static Quaternion New(Vector3 axis, float w) => new(axis.X, axis.Y, axis.Z, w);

    public static Quaternion Conjugate(Quaternion a) => new(-a.X, -a.Y, -a.Z, a.W);

    public static Quaternion Normalize(Quaternion a) => Like(Quaternion.Normalize(Freeze(a)), a * (1 / a.Length()));

    public static Quaternion Inverse(Quaternion a) => Like(Quaternion.Inverse(Freeze(a)), Quaternion.Conjugate(a) * (1 / a.LengthSquared()));

    public static Quaternion Multiply(Quaternion a, Quaternion b)
    {
        var product = new Quaternion(
            (a.W * b.X) + (a.X * b.W) + (a.Y * b.Z) - (a.Z * b.Y),
            (a.W * b.Y) + (a.Y * b.W) + (a.Z * b.X) - (a.X * b.Z),
            (a.W * b.Z) + (a.Z * b.W) + (a.X * b.Y) - (a.Y * b.X),
            (a.W * b.W) - (a.X * b.X) - (a.Y * b.Y) - (a.Z * b.Z));
        return Like(Freeze(a) * Freeze(b), product);
    }

    public static Quaternion Divide(Quaternion a, Quaternion b) => Like(Freeze(a) / Freeze(b), a * Quaternion.Inverse(b));

    public static Quaternion Concatenate(Quaternion a, Quaternion b) => Like(Quaternion.Concatenate(Freeze(a), Freeze(b)), b * a);

    public static Quaternion CreateFromAxisAngle(Vector3 axis, float angle) => Like(
        Quaternion.CreateFromAxisAngle(Freeze(axis), Frozen(angle)),
        new Quaternion(axis * MathF.Sin(angle / 2), MathF.Cos(angle / 2)));

    public static Quaternion CreateFromYawPitchRoll(float yaw, float pitch, float roll)
    {
        var aboutY = new Quaternion(0, MathF.Sin(yaw / 2), 0, MathF.Cos(yaw / 2));
        var aboutX = new Quaternion(MathF.Sin(pitch / 2), 0, 0, MathF.Cos(pitch / 2));
        var aboutZ = new Quaternion(0, 0, MathF.Sin(roll / 2), MathF.Cos(roll / 2));
        return Like(Quaternion.CreateFromYawPitchRoll(Frozen(yaw), Frozen(pitch), Frozen(roll)), aboutY * aboutX * aboutZ);
    }

    public static Quaternion Lerp(Quaternion a, Quaternion b, float share)
    {
        float side = Frozen(Quaternion.Dot(a, b)) >= 0 ? 1 : -1;
        return Like(Quaternion.Lerp(Freeze(a), Freeze(b), Frozen(share)), Quaternion.Normalize((a * (1 - share)) + (b * (side * share))));
    }

    public static Quaternion Slerp(Quaternion a, Quaternion b, float share)
    {
        float dot = Quaternion.Dot(a, b);
        float side = Frozen(dot) < 0 ? -1 : 1;
        float first = 1 - share, second = share;
        if (Frozen(side * dot) <= NearlyParallel)
        {
            float angle = MathF.Acos(side * dot);
            first = MathF.Sin(first * angle) / MathF.Sin(angle);
            second = MathF.Sin(second * angle) / MathF.Sin(angle);
        }

        return Like(Quaternion.Slerp(Freeze(a), Freeze(b), Frozen(share)), (a * first) + (b * (side * second)));
    }
}
