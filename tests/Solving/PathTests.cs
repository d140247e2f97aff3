namespace Composable.Tests.Solving;

public class PathTests
{
    private static readonly Table Data = Table.Random(150, 10, seed: 5);

    [Theory]
    [InlineData(Penalty.L2)]
    [InlineData(Penalty.L1)]
    public void A_path_gives_each_penalty_its_cold_optimum_in_fewer_steps(Penalty penalty)
    {
        var problem = LinearProblem.Logistic(Data.ToDataset());
        double[] values = [.. problem.SuggestPenalties(penalty).Reverse()];
        var cold = values.Select(value => problem.With(penalty, value).Fit(new() { Tolerance = 1e-9 })).ToList();
        var path = problem.FitPath(penalty, values);
        Assert.All(cold.Zip(path), pair => Assert.True(pair.Second.Converged && Math.Abs((pair.Second.Value / pair.First.Value) - 1) < 1e-6, $"{pair}"));
        Assert.True(path.Sum(fit => fit.Iterations) < cold.Sum(fit => fit.Iterations) / 2);
        Assert.InRange(cold[^1].Point[..^1].Max(Math.Abs), 0, penalty == Penalty.L1 ? 1e-4 : 0.2);
    }

    [Fact]
    public void Cross_validation_equals_fitting_copies_of_the_folds()
    {
        double[] values = [1e-4, 0.01, 1];
        int[] foldOf = LinearFitting.Deal(Data.ToDataset(), true, 4, seed: 9);
        Table Rows(Func<int, bool> takes) => Data.WithRows(Enumerable.Range(0, 150).Where(row => takes(foldOf[row])));
        double[] losses = [.. values.Select(l2 => Enumerable.Range(0, 4).Sum(fold =>
            new Reference(Rows(own => own == fold), Reference.Logistic, 0).Value(new Reference(Rows(own => own != fold), Reference.Logistic, l2).Minimizer()) * foldOf.Count(own => own == fold) / 150))];
        var found = LinearProblem.Logistic(Data.ToDataset()).CrossValidate(Penalty.L2, values, 4, new() { Seed = 9, Tolerance = 1e-13 });
        Near.Equal(losses.ToVec(), [.. found.Losses], 1e-5);
        Assert.Equal(values[Array.IndexOf(losses, losses.Min())], found.BestPenalty);
        new Reference(Data, Reference.Logistic, found.BestPenalty).AssertOptimal(found.Result);
    }

    [Fact]
    public void Folds_share_each_class_evenly_and_follow_the_seed()
    {
        int[] Deal(int seed) => LinearFitting.Deal(Data.ToDataset(), true, 7, seed);
        Assert.All(Deal(1).Zip(Data.Y).GroupBy(row => row.Second), rows => Assert.InRange(rows.CountBy(row => row.First).Max(fold => fold.Value) - (rows.Count() / 7), 0, 1));
        Assert.Equal(Deal(1), Deal(1));
        Assert.NotEqual(Deal(1), Deal(2));
    }

    [Fact]
    public void A_fit_from_its_own_model_takes_no_step()
    {
        var problem = LinearProblem.Softmax(SoftmaxReference.WithClasses(Data, 3).ToDataset());
        var again = problem.Fit(start: problem.ToPoint(problem.ToModel(problem.Fit(new() { Tolerance = 1e-12 }).Point)));
        Assert.Equal((SolverStatus.Converged, 0), (again.Status, again.Iterations));
    }
}
