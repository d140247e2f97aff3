using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>A square matrix A with an approximate inverse.</summary>
internal interface IFactoredSystem
{
    /// <summary>Overwrites <paramref name="product"/> with A times a vector.</summary>
    void Multiply(ReadOnlySpan<double> vector, Span<double> product);

    /// <summary>Replaces a vector by about A⁻¹ times it.</summary>
    void Solve(Span<double> vector);
}

/// <summary>
/// Iterative refinement by generalised conjugate residuals (Eisenstat, Elman and Schultz 1983). Each round finds the least residual
/// among all corrections so far, as GMRES does. So a factor that is far off in k directions costs k more rounds, where plain
/// refinement would stand still.
/// </summary>
internal sealed class ConjugateResidual(int size, int mostRounds)
{
    private readonly double[] _residual = new double[size];
    private readonly double[] _corrections = PinnedArray.Allocate<double>((long)size * mostRounds);
    private readonly double[] _products = PinnedArray.Allocate<double>((long)size * mostRounds);

    /// <summary>Replaces a right side by the solution.</summary>
    /// <param name="system">The matrix.</param>
    /// <param name="vector">The right side.</param>
    /// <param name="weights">What each row's residual is multiplied by. A row with the weight 0 is left out.</param>
    /// <param name="tolerance">The share of the right side's weighted norm that may be left as the residual.</param>
    [MethodImpl(Compile.OutOfLine)]
    public void Solve(IFactoredSystem system, Span<double> vector, ReadOnlySpan<double> weights, double tolerance)
    {
        Span<double> residual = _residual;
        Vectors.Multiply<double>(vector, weights, 1, residual);
        vector.Clear();
        double first = Vectors.Norm<double>(residual), left = first;
        for (int round = 0; round < mostRounds && left > tolerance * first; round++)
        {
            var correction = Row(_corrections, round);
            var product = Row(_products, round);
            for (int i = 0; i < correction.Length; i++)
                correction[i] = weights[i] == 0 ? 0 : residual[i] / weights[i];

            system.Solve(correction);
            system.Multiply(correction, product);
            Vectors.Multiply<double>(product, weights, 1, product);
            if (!Orthonormalise(round))
                break;

            double length = Vectors.Dot<double>(product, residual);
            Vectors.AddScaled<double>(vector, length, correction);
            Vectors.AddScaled<double>(residual, -length, product);
            left = Vectors.Norm<double>(residual);
        }
    }

    /// <summary>Makes a round's product a unit vector at right angles to the earlier ones. Returns false if nothing is left of it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool Orthonormalise(int round)
    {
        var correction = Row(_corrections, round);
        var product = Row(_products, round);
        for (int earlier = 0; earlier < round; earlier++)
        {
            double overlap = Vectors.Dot<double>(product, Row(_products, earlier));
            Vectors.AddScaled<double>(product, -overlap, Row(_products, earlier));
            Vectors.AddScaled<double>(correction, -overlap, Row(_corrections, earlier));
        }

        double norm = Vectors.Norm<double>(product);
        if (!double.IsNormal(norm))
            return false;

        Vectors.Scale<double>(product, 1 / norm, product);
        Vectors.Scale<double>(correction, 1 / norm, correction);
        return true;
    }

    private Span<double> Row(double[] rows, int round) => rows.AsSpan(round * size, size);
}
