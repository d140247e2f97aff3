using System.Numerics;

namespace Composable.Tests.Formulas;

/// <summary>The vectors and quaternions of .NET in formulas. They compute in <c>float</c>, so their differences need long steps.</summary>
public partial class VectorRuleTests
{
    private const int Functions = 18, Variables = 9;

    /// <summary>About the cube root of a float's rounding error, at which that and the curvature spoil a difference alike.</summary>
    private const double Step = 4e-3;

    public static TheoryData<int> Rows => [.. Enumerable.Range(0, Functions)];

    [Theory]
    [MemberData(nameof(Rows))]
    public void A_function_has_the_bits_of_dotnet_and_the_slopes_of_its_differences(int row)
    {
        var random = new Random(row);
        double[] point = [.. Enumerable.Range(0, Variables).Select(_ => (0.3 + random.NextDouble()) * ((2 * random.Next(2)) - 1))];
        double[] residuals = new double[Functions], jacobian = new double[Functions * Variables];
        var model = new Geometry();
        ((IResiduals<double>)model).Linearize(point, 0, residuals, jacobian);
        Assert.Equal(model.Residual(point, row), residuals[row]);

        for (int variable = 0; variable < Variables; variable++)
        {
            double At(double step) => model.Residual([.. point.Select((value, index) => index == variable ? value + step : value)], row);
            double slope = (At(Step) - At(-Step)) / (2 * Step);
            Assert.Equal(slope, jacobian[(variable * Functions) + row], 2e-3 * (1 + Math.Abs(slope)));
        }
    }

    [LeastSquares]
    private readonly partial struct Geometry()
    {
        private readonly Matrix4x4 _pose = Matrix4x4.CreateFromYawPitchRoll(1, 2, 3) * Matrix4x4.CreateTranslation(4, 5, 6);

        public int Rows => Functions;

        public int Dimension => Variables;

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            var a = new Vector3((float)x[0], (float)x[1], (float)x[2]);
            var b = new Vector3 { X = (float)x[3], Y = (float)x[4] };
            b.Z = (float)x[5];
            var (u, v, t) = (new Vector2(a.X, a.Y), new Vector2(b.X, b.Z), (float)x[8] / 2);
            var (p, q) = (new Quaternion(a, (float)x[6]), new Quaternion(b.X, b.Y, b.Z, (float)x[7]));
            return row switch
            {
                0 => Weigh((-a + (2 * b) - (a * b * t)) / (b * b) / t),
                1 => Vector3.Dot(a, b) + a.Length() + b.LengthSquared() + Vector3.Distance(a, b) + Vector3.DistanceSquared(a, Vector3.UnitX),
                2 => Weigh(Vector3.Cross(a, b) + Vector3.Normalize(a)),
                3 => Weigh(Vector3.Lerp(a, b, t) + Vector3.Reflect(a, b)),
                4 => Weigh(Vector3.SquareRoot(Vector3.Abs(a)) + Vector3.Clamp(b, new(-0.25f, -2, -2), new(2, 2, t / 10))),
                5 => Weigh(Vector3.Transform(a, q)),
                6 => Weigh(Vector3.Transform(a, _pose) + Vector3.TransformNormal(b, _pose)),
                7 => Weigh(new Vector3((-u + (2 * v) - (u * v * t)) / (v * v) / t, t)),
                8 => Vector2.Dot(u, v) + Vector2.Cross(u, v) + Vector2.Sum(u) + Vector3.Sum(b)
                    + u.Length() + Vector2.Distance(u, v) + Vector2.Normalize(v).X + Vector2.Reflect(u, v).Y,
                9 => Weigh(new Vector3(Vector2.Lerp(u, v, t) + Vector2.Transform(u, q) + Vector2.Transform(v, Matrix3x2.CreateRotation(1, Vector2.One)), 0)),
                10 => Weigh((p * q) + (p * t) - (-q)),
                11 => Weigh((p / q) + Quaternion.Inverse(p)),
                12 => Weigh(Quaternion.Concatenate(p, q) + Quaternion.Conjugate(q)) + Quaternion.Dot(p, q) + p.Length(),
                13 => Weigh(Quaternion.Normalize(p)),
                14 => Weigh(Quaternion.CreateFromAxisAngle(a, t)),
                15 => Weigh(Quaternion.CreateFromYawPitchRoll(a.X, a.Y, a.Z)),
                16 => Weigh(Quaternion.Lerp(p, q, t)),
                _ => Weigh(Quaternion.Slerp(Quaternion.Normalize(p), Quaternion.Normalize(q), t)),
            };
        }

        private static double Weigh(Vector3 v) => v.X - (0.7 * v.Y) + (0.4 * v.Z);

        private static double Weigh(Quaternion q) => Weigh(new Vector3(q.X, q.Y, q.Z)) + (1.3 * q.W);
    }
}
