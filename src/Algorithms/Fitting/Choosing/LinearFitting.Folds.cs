namespace Composable;

// Choosing a penalty by cross-validation. A fold is a set of row weights, so the features are never copied.
public static partial class LinearFitting
{
    /// <summary>Finds the penalty whose fits have the least loss on rows that they did not see, and fits all rows with it.</summary>
    /// <param name="problem">The problem, with its rows in memory.</param>
    /// <param name="penalty">The penalty to vary.</param>
    /// <param name="values">Its values. By default those of <see cref="SuggestPenalties"/>.</param>
    /// <param name="folds">The number of folds. Each has its share of every class, or of every range of a numeric label.</param>
    /// <param name="options">The settings of each fit. Its seed also deals the rows.</param>
    /// <param name="solver">The solver. By default that of <see cref="Fit"/>.</param>
    /// <exception cref="ArgumentException">There are under two folds, or more folds than rows of some class.</exception>
    /// <exception cref="NotSupportedException">The rows are streamed or distributed.</exception>
    public static CrossValidation<T> CrossValidate<T>(
        this LinearProblem<T> problem,
        Penalty penalty,
        IReadOnlyList<double>? values = null,
        int folds = 5,
        SolverOptions? options = null,
        LinearSolver<T>? solver = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        Guard.Setting(folds, folds >= 2, nameof(folds), "at least 2");
        if (problem.Data is not Dataset<T> data)
            throw new NotSupportedException("Cross-validation needs all rows in this process's memory.");

        options ??= new();
        int[] foldOf = Deal(data, problem.Classes.Count > 0, folds, options.Seed);
        double[] penalties = [.. values ?? problem.SuggestPenalties(penalty)], losses = new double[penalties.Length];
        T[] unused = new T[problem.Dimension];
        int shortFits = 0;
        for (int fold = 0; fold < folds; fold++)
        {
            T Weight(int row, bool isHeldOut) => (foldOf[row] == fold) == isHeldOut ? data.WeightArray?[row] ?? T.One : T.Zero;
            Dataset<T> Rows(bool isHeldOut) => data.Reweighted([.. Enumerable.Range(0, data.Rows).Select(row => Weight(row, isHeldOut))]);
            var heldOut = problem.WithRows(Rows(isHeldOut: true)).WithPenalties(0);
            var fits = problem.WithRows(Rows(isHeldOut: false)).FitPath(penalty, penalties, options with { Checkpoint = null }, solver);
            shortFits += fits.Count(static fit => !fit.Converged);
            for (int index = 0; index < fits.Count; index++)
            {
                double meanLoss = heldOut.Evaluate(fits[index].Point, unused).ToDouble();
                losses[index] += meanLoss * heldOut.Shape.MeanWeight / problem.Shape.MeanWeight;
            }
        }

        // Of equal losses, the strongest penalty wins.
        double best = penalties.Zip(losses)
            .OrderByDescending(static pair => pair.First)
            .MinBy(static pair => double.IsNaN(pair.Second) ? double.PositiveInfinity : pair.Second).First;
        var chosen = problem.With(penalty, best);
        var result = solver?.Invoke(chosen, new T[chosen.Dimension], options) ?? chosen.Fit(options);
        return new CrossValidation<T>(penalties, losses, best, shortFits, result);
    }

    /// <summary>
    /// Sorts the rows by label, at random among equals, and deals each run of as many rows as folds in a random order.
    /// Rows without weight get no fold.
    /// </summary>
    internal static int[] Deal<T>(Dataset<T> data, bool hasClasses, int folds, long seed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new RandomSource(seed);
        int[] rows = [.. Enumerable.Range(0, data.Rows).Where(row => data.WeightArray?[row] != T.Zero)];
        int[] foldOf = [.. Enumerable.Repeat(-1, data.Rows)];
        Shuffle.Draw(ref random, rows, rows.Length);
        var groups = rows.GroupBy(row => hasClasses ? data.LabelArray[row] : T.Zero);
        if (groups.FirstOrDefault(group => group.Count() < folds) is { } scarce)
        {
            string owner = hasClasses ? $"class {data.Layout.LabelText(scarce.Key.ToDouble())}" : "the data";
            throw new ArgumentException(
                $"There are {folds} folds, but {owner} has only {scarce.Count()} rows. Use fewer folds.", nameof(folds));
        }

        int[] order = [.. Enumerable.Range(0, folds)];
        foreach (var (place, row) in rows.OrderBy(row => data.LabelArray[row]).Index())
        {
            if (!hasClasses && place % folds == 0)
                Shuffle.Draw(ref random, order, folds);

            foldOf[row] = order[place % folds];
        }

        return foldOf;
    }
}
