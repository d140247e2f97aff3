namespace Composable.Tests.Components;

public class EstimatorTests
{
    private const int Rows = 6;

    private static readonly Table Data = Table.Random(Rows, 3, seed: 4);
    private static readonly Reference Truth = new(Data, Reference.Logistic);
    private static readonly double[] Moved = [0.3, -0.2, 0.5, 0.1];

    private LinearProblem<double> _problem = LinearProblem.Logistic(Data.ToDataset());
    private SolverState<double> _state = Rig.State(4);

    [Fact]
    public void Minibatch_is_unbiased()
    {
        var estimator = new Minibatch<double>(2, 0);
        estimator.Initialize(ref _state, ref _problem);
        Near.Equal(Truth.Gradient(Moved), MeanOverAllBatches(Moved, () => estimator.Estimate(ref _state, ref _problem)).ToArray());
    }

    [Fact]
    public void Svrg_is_unbiased_and_exact_at_its_anchor()
    {
        var estimator = new Svrg<double>(2, 0);
        estimator.Initialize(ref _state, ref _problem);
        estimator.Evaluate(ref _state, ref _problem);
        _state.Accept();
        Near.Equal(Truth.Gradient(Moved), MeanOverAllBatches(Moved, () => estimator.Estimate(ref _state, ref _problem)).ToArray());

        _state.Point.Clear();
        estimator.Estimate(ref _state, ref _problem);
        Near.Equal(Truth.Gradient(new double[4]), _state.Gradient);
    }

    [Fact]
    public void Uniform_sampling_draws_every_row_equally_often()
    {
        _state.UseBatches(Rows, 60_000, 1);
        var sampling = default(UniformSampling<double>);
        sampling.Initialize(ref _state);
        sampling.Sample(ref _state);
        Assert.Equal(1, _state.BatchWeights.ToArray().Sum(), 1e-9);
        for (int row = 0; row < Rows; row++)
            Assert.InRange(_state.BatchRows.Count(row), 9_600, 10_400);
    }

    [Fact]
    public void Saga_is_unbiased_whatever_its_table_holds()
    {
        double[] mean = MeanOverAllBatches(Moved, () =>
        {
            // A fresh estimator each time, whose table has two rows from another point.
            var other = Rig.State(4);
            var estimator = new Saga<double>(2, 0);
            estimator.Initialize(ref other, ref _problem);
            (other.BatchRows[0], other.BatchRows[1]) = (1, 4);
            estimator.Estimate(ref other, ref _problem);
            estimator.Estimate(ref _state, ref _problem);
        }).ToArray();
        Near.Equal(Truth.Gradient(Moved), mean);
    }

    [Fact]
    public void Importance_sampling_draws_by_the_lipschitz_constants_and_weights_the_bias_away()
    {
        _state.UseBatches(Rows, 200_000, 1);
        var sampling = default(LipschitzSampling<double>);
        sampling.Initialize(ref _state, ref _problem);
        sampling.Sample(ref _state);
        var probabilities = Vec.Build.Dense(Rows, i => (((Data.X.Row(i) * Data.X.Row(i)) + 1) / 4) + (1.0 / Rows)).Normalize(1);
        for (int row = 0; row < Rows; row++)
        {
            Near.Equal(probabilities[row], _state.BatchRows.Count(row) / 200_000.0, 0.03);
            Near.Equal(1 / (200_000 * Rows * probabilities[row]), _state.BatchWeights[_state.BatchRows.IndexOf(row)], 1e-12);
        }
    }

    [Fact]
    public void Differences_of_gradients_match_the_hessian()
    {
        var (curvature, directions) = (new GradientDifferences<double>(0, false), Rig.Gaussian(4, 2, 1));
        _state.UseSketch(2);
        Moved.CopyTo(_state.Point);
        Rig.SetSketch(ref _state, directions, directions);
        curvature.Initialize(ref _state, ref _problem);
        curvature.Measure(ref _state, ref _problem);
        Near.Equal(Truth.Hessian(Moved) * directions, Rig.Columns(_state.Sketch.Products, 4), 1e-6);
    }

    private Vec MeanOverAllBatches(double[] point, Action estimate)
    {
        _state.UseBatches(Rows, 2, 1);
        var sum = Vec.Build.Dense(point.Length);
        for (int pair = 0; pair < Rows * Rows; pair++)
        {
            point.CopyTo(_state.Point);
            (_state.BatchRows[0], _state.BatchRows[1]) = (pair / Rows, pair % Rows);
            _state.BatchWeights.Fill(0.5);
            estimate();
            sum += _state.Gradient.ToVec();
        }

        return sum / (Rows * Rows);
    }
}
