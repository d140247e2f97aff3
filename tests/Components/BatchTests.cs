namespace Composable.Tests.Components;

/// <summary>The samplings and kernels behind large batches, against dense formulas.</summary>
public class BatchTests
{
    [Theory]
    [InlineData(7, 3)]
    [InlineData(5, 12)]
    [InlineData(1501, 1024)]
    public void Stratified_sampling_draws_every_row_equally_often(int rows, int batch)
    {
        const int DrawsOfARow = 2500;
        var state = Rig.State(1);
        state.UseBatches(rows, batch, 1);
        var sampling = default(StratifiedSampling<double>);
        sampling.Initialize(ref state);
        int steps = DrawsOfARow * rows / batch;
        double[] shares = new double[rows];
        for (int step = 0; step < steps; step++)
        {
            sampling.Sample(ref state);
            for (int k = 0; k < batch; k++)
                shares[state.BatchRows[k]] += state.BatchWeights[k] * rows / steps;
        }

        Assert.All(shares, share => Assert.InRange(share, 0.92, 1.08));
    }

    [Fact]
    public void Mixed_sampling_favours_a_heavy_row_and_weights_the_bias_away()
    {
        const int Rows = 20, Draws = 400_000;
        double[] weights = [1e4, .. Enumerable.Repeat(1.0, Rows - 1)];
        var problem = LinearProblem.Logistic(Table.Random(Rows, 3, seed: 1).ToDataset().WithWeights(weights));
        var state = Rig.State(4);
        state.UseBatches(Rows, Draws, 1);
        var sampling = default(MixedSampling<double>);
        sampling.Initialize(ref state, ref problem);
        sampling.Sample(ref state);
        double[] shares = new double[Rows];
        for (int k = 0; k < Draws; k++)
            shares[state.BatchRows[k]] += state.BatchWeights[k] * Rows;

        Assert.InRange(state.BatchRows.Count(0), 0.5 * Draws, 0.55 * Draws);
        Assert.All(shares, share => Assert.InRange(share, 0.95, 1.05));
    }

    [Fact]
    public void A_few_weighted_rows_get_the_budget_of_their_copies()
    {
        var table = Table.Random(6, 2, seed: 4);
        var weights = Vec.Build.Dense(6, static row => row == 0 ? 800 : 1);
        var truth = new Reference(table, Reference.Logistic, l2: 1e-4, weights: weights / weights.Sum());
        var problem = LinearProblem.Logistic(table.ToDataset().WithWeights(weights.ToArray()), l2: 1e-4);
        var result = SagaSolver.Minimize(problem, new double[3]);
        truth.AssertOptimal(result);
        Assert.InRange(result.Passes, 2001, double.MaxValue);
    }

    [Fact]
    public void Sag_and_saga_converge_where_a_few_rows_hold_most_of_the_weight()
    {
        var table = Table.Random(400, 5, seed: 2);
        var weights = Vec.Build.Dense(400, static row => row % 100 == 0 ? 1000 : 1);
        var truth = new Reference(table, Reference.Logistic, l2: 1e-3, weights: weights / weights.Sum());
        var problem = LinearProblem.Logistic(table.ToDataset().WithWeights(weights.ToArray()), l2: 1e-3);
        truth.AssertOptimal(SagSolver.Minimize(problem, new double[6]));
        truth.AssertOptimal(SagaSolver.Minimize(problem, new double[6]));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void Svrg_with_kept_slopes_gives_its_formula(bool sparse, bool isUndone)
    {
        var table = Table.Random(30, 6, seed: 3, fill: 0.5);
        var problem = LinearProblem.Logistic(table.ToDataset(sparse));
        double[] anchor = Rig.Gaussian(7, 1, seed: 4).ToColumnMajorArray(), point = Rig.Gaussian(7, 1, seed: 5).ToColumnMajorArray();
        var state = Rig.State(7);
        var estimator = new Svrg<double>(2, 0);
        estimator.Initialize(ref state, ref problem);
        anchor.CopyTo(state.Point);
        estimator.Evaluate(ref state, ref problem);
        state.Accept();
        if (isUndone)
        {
            state.Point.Fill(3);
            estimator.Evaluate(ref state, ref problem);
            state.Undo();
            state.Accept();
        }

        estimator.BeginEpoch(ref state);
        point.CopyTo(state.Point);
        (state.BatchRows[0], state.BatchRows[1]) = (21, 4);
        (state.BatchWeights[0], state.BatchWeights[1]) = (0.25, 0.75);
        estimator.Estimate(ref state, ref problem);

        var batch = new Reference(table, Reference.Logistic, weights: Vec.Build.Dense(30, static row => row switch { 21 => 0.25, 4 => 0.75, _ => 0 }));
        Near.Equal(batch.Gradient(point) - batch.Gradient(anchor) + new Reference(table, Reference.Logistic).Gradient(anchor), state.Gradient);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Blocks_of_any_size_are_multiplied_by_the_hessian(bool sparse)
    {
        var table = Table.Random(303, 19, seed: 6, fill: 0.3);
        var problem = LinearProblem.Logistic(table.ToDataset(sparse));
        double[] point = (0.3 * Rig.Gaussian(20, 1, seed: 7)).ToColumnMajorArray();
        var hessian = new Reference(table, Reference.Logistic).Hessian(point);
        foreach (int count in (int[])[1, 2, 3, 4, 5, 8, 9, 13, 25, 33])
        {
            var block = Rig.Gaussian(20, count, seed: count);
            double[] products = new double[20 * count];
            problem.MultiplyHessian(point, default, block.ToColumnMajorArray(), products);
            Near.Equal(hessian * block, Rig.Columns(products, 20));
        }
    }
}
