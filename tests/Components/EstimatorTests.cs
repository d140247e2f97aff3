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

    private Vec MeanOverAllBatches(double[] point, Action estimate)
    {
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
