namespace Composable;

/// <summary>Finds the <see cref="Information"/> of a model by dense factorisations, among its <see cref="FreeMoves"/>.</summary>
internal sealed class DenseInformation(Likelihood likelihood)
{
    /// <summary>Newton's steps square the error, so these many take the digits of a float to those of a double.</summary>
    private const int NewtonSteps = 3;

    /// <summary>A point is near the minimum if Newton's step is below this share of it, in the scaled variables.</summary>
    private const double NearShare = 1e-2;

    /// <summary>A column counts as independent at this many times the error of its differences.</summary>
    private const double ErrorMargin = 10;

    /// <summary>The error of a scaled Hessian that is exact but for rounding, a difference of gradients, or one of differences.</summary>
    private const double ExactError = 1e-12, DifferenceError = 1e-9, SecondDifferenceError = 1e-6;

    private int Size => likelihood.Size;

    private Restriction Restriction => likelihood.Restriction;

    public Information Find()
    {
        Spread.CheckRoom(Size);
        if (likelihood.Form != LikelihoodForm.Squares)
            return OfHessian(point => WithConstraints(likelihood.Hessian(point), point), HessianError());

        // Only curved constraints call for JᵀJ itself, which has half the digits of its factor.
        var (triangle, squares) = Triangle();
        bool isCurved = Restriction.Curvature(likelihood.Point).Values.ContainsAnyExcept(0);
        var found = isCurved ? OfHessian(_ => WithConstraints(Gram(triangle), likelihood.Point), ExactError) : OfTriangle(triangle);
        return found with { Squares = squares };
    }

    /// <summary>Only a small part of a lambda's Hessian is blurred, so its small pivots are real unless its Jacobian is singular.</summary>
    private double HessianError() =>
        likelihood.Model is not IHessianProducts<double> ? DifferenceError
        : likelihood.SlopeError > 0 && OfTriangle(Triangle().Factor).Rank < Restriction.IsHeld.Count(false) ? SecondDifferenceError
        : ExactError;

    private (double[] Factor, double Squares) Triangle()
    {
        var model = likelihood.Residuals!;
        double[] triangle = new double[Size * Size], room = new double[JacobianSweep<double>.Room(model)];
        double squares = JacobianSweep<double>.Factor(model, likelihood.Point, room, triangle, dropsInfinities: Restriction.IsHeld.Contains(true));
        return double.IsFinite(squares) && Likelihood.IsFinite(triangle)
            ? (triangle, squares)
            : throw likelihood.NotFinite("The residuals or their derivatives are");
    }

    private double[] Gram(double[] triangle)
    {
        double[] gram = new double[Size * Size];
        foreach (double[] row in triangle.Chunk(Size))
        {
            for (int j = 0; j < Size; j++)
                Vectors.AddScaled<double>(gram.AsSpan(j * Size, Size), row[j], row);
        }

        return gram;
    }

    private Information OfTriangle(double[] triangle)
    {
        double[] norms = new double[Size];
        Householder.ColumnNorms(triangle, norms);
        var moves = new FreeMoves(Restriction, likelihood.Point, norms);
        var reduced = new RowTriangle(moves.Count);
        foreach (double[] row in triangle.Chunk(Size))
            reduced.Add(moves.Reduce(row));

        double leastPivot = Math.Max(PivotedQr.LeastPivot, ErrorMargin * likelihood.SlopeError);
        return From(FactorInverse.OfTriangle(reduced.Finish(), moves.Norms(norms), leastPivot), moves);
    }

    /// <summary>Adds the constraints' curvature, and clears what belongs to held variables.</summary>
    private double[] WithConstraints(double[] hessian, double[] point)
    {
        var curvature = Restriction.Curvature(point);
        for (int i = 0; i < Size; i++)
        {
            for (int k = curvature.RowStarts[i]; k < curvature.RowStarts[i + 1]; k++)
            {
                int j = curvature.ColumnIndices[k];
                hessian[(i * Size) + j] += likelihood.Scale * curvature.Values[k];
                hessian[(j * Size) + i] = hessian[(i * Size) + j];
            }
        }

        for (int i = 0; i < Size; i++)
        {
            Restriction.ClearHeld(hessian.AsSpan(i * Size, Size));
            if (Restriction.IsHeld[i])
                Array.Clear(hessian, i * Size, Size);
        }

        return hessian;
    }

    /// <summary>
    /// Where only a product a·b is determined, the Hessian is singular on the curve of minima, but not just beside it, where a fit
    /// ends. So a small pivot counts only if it survives Newton's steps in the variables that are beyond doubt.
    /// </summary>
    private Information OfHessian(Func<double[], double[]> hessianAt, double error)
    {
        double[] hessian = hessianAt(likelihood.Point);
        if (Array.FindIndex(hessian, static entry => !double.IsFinite(entry)) is >= 0 and var broken)
            return Information.NotFinite(Size, broken / Size);

        double[] norms = [.. Enumerable.Range(0, Size).Select(j => Math.Sqrt(Math.Abs(hessian[j * (Size + 1)])))];
        var moves = new FreeMoves(Restriction, likelihood.Point, norms);
        var given = Factor(hessian);
        if (given.Descent is { } move)
            return Information.CurvesDown(Size, moves.Independent[move]);

        bool isDoubtful = given.SureRank < given.Rank;
        var exact = isDoubtful && Polish(given, moves) is { } polished && hessianAt(polished) is var again && Likelihood.IsFinite(again)
            ? Factor(again)
            : given;
        var chosen = exact.Rank < given.Rank ? exact : given;
        return From(chosen.Inverse(chosen.Rank), moves);

        PivotedHessian Factor(double[] whole)
        {
            // Under constraints, a move may have all its curvature from entries off the diagonal.
            double[] reduced = moves.ReduceBoth(whole, Size);
            double[] sizes = [.. moves.Norms(norms).Select((norm, k) => Math.Max(norm, Math.Sqrt(Math.Abs(reduced[k * (moves.Count + 1)]))))];
            return new(reduced, sizes, error);
        }
    }

    /// <summary>The minimum in the sure variables, or null if it is not near, as where a bound holds the point.</summary>
    private double[]? Polish(PivotedHessian hessian, FreeMoves moves)
    {
        double[] polished = [.. likelihood.Point], gradient = [.. likelihood.Gradient];
        double longest = NearShare * ScaledPoint.Length<double>(Array.ConvertAll(moves.Independent, j => polished[j]), hessian.Norms);
        var sure = hessian.Inverse(hessian.SureRank);
        for (int steps = 0; steps < NewtonSteps; steps++)
        {
            double[] step = Array.ConvertAll(sure.Solve(moves.Reduce(gradient)), static share => -share);
            if (!(ScaledPoint.Length<double>(step, hessian.Norms) <= longest))
                return null;

            moves.Move(polished, step);
            if (!double.IsFinite(likelihood.Evaluate(polished, gradient)) || !Likelihood.IsFinite(gradient))
                return null;
        }

        return polished;
    }

    private Information From(FactorInverse inverse, FreeMoves moves)
    {
        var spread = new DenseSpread(Size, moves.Reduce, inverse);
        return new(spread, inverse.Rank, () =>
        {
            var gradients = new RowTriangle(moves.Count);
            likelihood.VisitRowGradients(gradient => gradients.Add(moves.Reduce(gradient)));
            return spread.Sandwich(gradients);
        });
    }
}
