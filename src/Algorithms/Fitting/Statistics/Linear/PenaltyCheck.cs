using static System.FormattableString;

namespace Composable;

/// <summary>Finds columns in units so small that the default penalty, and not the data, decides their weights.</summary>
internal static class PenaltyCheck
{
    private const int MostShown = 5;

    /// <summary>Wider data without names, such as word counts, has many faint columns, and the penalty is meant for them.</summary>
    private const int MostUnnamedColumns = 100;

    /// <summary>A column that varies this much is in ordinary units. Only a handful of rows lets the penalty outweigh it.</summary>
    private const double OrdinaryVariance = 0.05;

    /// <summary>Below this share of the mean square, a variance is rounding error and the column is constant.</summary>
    private const double LeastVariance = 1e-12;

    public static IEnumerable<string> Notes<T>(LinearProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (problem.Data is not Dataset<T> data || problem.L2 != 1 / data.Summary.Weight)
            return [];
        if (data.Layout.TableWidth == 0 && data.Columns > MostUnnamedColumns)
            return [];

        T[] shares = new T[data.Rows], means = new T[data.Columns], squares = new T[data.Columns], sizes = new T[data.Columns];
        for (int row = 0; row < shares.Length; row++)
            shares[row] = (data.WeightArray?[row] ?? T.One) * problem.L2.To<T>();

        var all = new RowSet(0, data.Rows);
        data.Features.Accumulate(all, shares, means);
        data.Features.AccumulateSquares(all, shares, squares);
        data.Features.AccumulateMagnitudes(all, shares, sizes);

        // On its own, a column keeps the share c·v/(c·v + l2) of its weight, where v is its variance and c the loss's curvature.
        double curvature = Curvature(problem.LossName, data, shares);
        bool IsDominated(int column)
        {
            double square = squares[column].ToDouble(), mean = problem.HasIntercept ? means[column].ToDouble() : 0;
            double variance = square - (mean * mean), typicalSize = square / sizes[column].ToDouble();

            // A rare level or count varies little too, but not for its units.
            bool isRare = typicalSize > 0.99 && (variance > 0.01 * square || square == sizes[column].ToDouble());
            return !isRare && variance > LeastVariance * square && variance < OrdinaryVariance && curvature * variance < problem.L2;
        }

        int[] dominated = [.. Enumerable.Range(0, data.Columns).Where(IsDominated)];
        if (dominated.Length == 0)
            return [];

        var names = new FeatureNames(data.Layout);
        string list = string.Join(", ", dominated.Take(MostShown).Select(column => $"'{names[column]}'"));
        list += dominated.Length > MostShown ? Invariant($" and {dominated.Length - MostShown} more") : "";
        string finding = $"The default penalty dominates {list}, whose values vary so little that it shrinks their weights by over half.";
        return [$"{finding} Use larger numbers there, or l2 = 0."];
    }

    private static double Curvature<T>(string loss, Dataset<T> data, T[] shares)
        where T : unmanaged, IFloatingPointIeee754<T> => loss switch
        {
            LossNames.Logistic or LossNames.Softmax => 0.25,
            LossNames.Poisson => Vectors.Dot<T>(data.Labels, shares),
            _ => 2,
        };
}
