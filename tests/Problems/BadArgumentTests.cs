namespace Composable.Tests.Problems;

public class BadArgumentTests
{
    private static readonly LinearProblem<double> Problem = LinearProblem.Logistic(Table.Random(20, 2, seed: 1).ToDataset());

    private static readonly Dictionary<string, Action> Faults = new()
    {
        ["row 1, column 0 is NaN"] = () => DataMatrix.Dense([1, 2, double.NaN, 4], 2, 2),
        ["needs 6 values, but there are 4"] = () => DataMatrix.Dense([1.0, 2, 3, 4], 2, 3),
        ["Row 1 has 1 values"] = () => DataMatrix.Dense<double>([[1, 2], [3]]),
        ["Row 0 has column 5"] = () => DataMatrix.Sparse([0, 1], [5], [1.0], 3),
        ["Row 0 has column 1"] = () => DataMatrix.Sparse([0, 2], [1, 1], [1.0, 2], 3),
        ["Row 0 starts at 0 and ends at 9"] = () => DataMatrix.Sparse([0, 9, 1], [0], [1.0], 3),
        ["row 0, column 2 is Infinity"] = () => DataMatrix.Sparse([0, 1], [2], [double.PositiveInfinity], 3),
        ["2 rows but 1 labels"] = () => _ = new Dataset<double>(DataMatrix.Dense([1.0, 2], 2, 1), [1]),
        ["row 1 is NaN"] = () => _ = new Dataset<double>(DataMatrix.Dense([1.0, 2], 2, 1), [1, double.NaN]),
        ["Every row has the label 1"] = () => LinearProblem.Logistic(new Dataset<double>(DataMatrix.Dense([1.0, 2], 2, 1), [1, 1])),
        ["that of row 1 is -1"] = () => Rows(1, 2).WithWeights([1, -1]),
        ["All weights are 0"] = () => Rows(1, 2).WithWeights([0, 0]),
        ["weight of class 2 must be finite and at least 0"] = () => Rows(1, 2).WithClassWeights(new Dictionary<double, double> { [2] = -1 }),
        ["class 3, but no row has that label"] = () => Rows(1, 2).WithClassWeights(new Dictionary<double, double> { [3] = 1 }),
        ["row 2 of 2 has a negative one"] = () => LinearProblem.Poisson(Rows(1, -2)),
        ["delta must be above 0"] = () => LinearProblem.Huber(Rows(1, 2), delta: 0),
        ["l1 must be finite and at least 0"] = () => LinearProblem.Squared(Rows(1, 2), l1: -1),
        ["bounds of variable 1 leave no room: the lower is 2 and the upper is 1"] = () => _ = new Bounds([0, 2], [1, 1]),
        ["bounds are for 1 variables, but the problem has 3"] = () => Problem.Fit(new() { Bounds = new([0], [1]) }),
        ["3 folds, but class 2 has only 2 rows"] = () => LinearProblem.Logistic(Rows(1, 1, 1, 2, 2)).CrossValidate(Penalty.L2, folds: 3),
        ["has 1 × 1 weights, and the problem 1 × 2"] = () => Problem.ToPoint(LinearProblem.Squared(Rows(1, 2)).ToModel([0, 0])),
        ["the labels have 3: 1, 2, 3. Use the loss softmax"] = () => LinearProblem.Logistic(new Dataset<double>(DataMatrix.Dense([1.0, 2, 3], 3, 1), [1, 2, 3])),
        ["l2 must be finite and at least 0"] = () => LinearProblem.Logistic(Problem.Data, l2: -1),
        ["The start has 2 values, but the problem has 3"] = () => DefaultSolver.Minimize(Problem, new double[2]),
        ["start[1] is NaN"] = () => DefaultSolver.Minimize(Problem, [0, double.NaN, 0]),
        ["The batch has row 20"] = () => Problem.Evaluate(new double[3], new Batch<double>([20], [1]), new double[3]),
        ["Tolerance must be at least 0, but is NaN"] = () => _ = new SolverOptions { Tolerance = double.NaN },
        ["Threads must be at least 1"] = () => _ = new SolverOptions { Threads = 0 },
        ["Memory must be at least 1"] = () => _ = new DefaultSolver.Options { Memory = 0 },
        ["Step must be above 0, but is -1"] = () => _ = new Descent.Options { Step = -1 },
    };

    public static TheoryData<string> Messages => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void The_message_names_the_cause_and_the_place(string message) => Assert.Contains(message, Assert.ThrowsAny<ArgumentException>(Faults[message]).Message);

    private static Dataset<double> Rows(params double[] labels) => new(DataMatrix.Dense(labels, labels.Length, 1), labels);
}
