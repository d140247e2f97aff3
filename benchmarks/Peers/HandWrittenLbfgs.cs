using static System.Numerics.Tensors.TensorPrimitives;

namespace Composable.Benchmarks.Peers;

/// <summary>L-BFGS as one plain loop over TensorPrimitives, in memory that it reuses. It takes the library's trial steps, and has none of its safeguards.</summary>
internal static class HandWrittenLbfgs
{
    private const int Memory = 10;

    private static double[] _pool = [];

    public static double[] Minimize(Rosenbrock function, double[] start)
    {
        int size = start.Length, pairs = 0;
        _pool = _pool.Length == ((2 * Memory) + 4) * size ? _pool : new double[((2 * Memory) + 4) * size];
        Span<double> Vector(int index) => _pool.AsSpan(index * size, size);
        double[] x = [.. start];
        Span<double> g = Vector(2 * Memory), oldX = Vector((2 * Memory) + 1), oldG = Vector((2 * Memory) + 2), d = Vector((2 * Memory) + 3);
        Span<double> rho = stackalloc double[Memory], alpha = stackalloc double[Memory];
        double value = function.Evaluate(x, g), scale = 1 / Norm<double>(g);
        while (Math.Abs(MaxMagnitude<double>(g)) > 1e-8)
        {
            Negate<double>(g, d);
            for (int i = pairs - 1; i >= Math.Max(0, pairs - Memory); i--)
                MultiplyAddEstimate<double>(Vector(Memory + (i % Memory)), -(alpha[i % Memory] = rho[i % Memory] * Dot<double>(Vector(i % Memory), d)), d, d);

            Multiply<double>(d, scale, d);
            for (int i = Math.Max(0, pairs - Memory); i < pairs; i++)
                MultiplyAddEstimate<double>(Vector(i % Memory), alpha[i % Memory] - (rho[i % Memory] * Dot<double>(Vector(Memory + (i % Memory)), d)), d, d);

            x.CopyTo(oldX);
            g.CopyTo(oldG);
            var search = new WolfeSearch(value, Dot<double>(g, d), noise: Precision<double>.Noise(value));
            do
            {
                MultiplyAddEstimate<double>(d, search.Step, oldX, x);
                value = function.Evaluate(x, g);
            }
            while (search.Tell(value, Dot<double>(g, d), isLast: false) == SearchVerdict.Continue);

            Span<double> s = Vector(pairs % Memory), y = Vector(Memory + (pairs % Memory));
            Subtract<double>(x, oldX, s);
            Subtract<double>(g, oldG, y);
            scale = 1 / ((rho[pairs++ % Memory] = 1 / Dot<double>(s, y)) * Dot<double>(y, y));
        }

        return x;
    }
}
