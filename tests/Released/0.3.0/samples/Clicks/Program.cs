// The click-through study of Mokhtari and Ribeiro (2015), section 5, on a synthetic log of its shape.
using Composable;

const double Penalty = 1e-6, ClickWeight = 18.2;
const int Rows = 30_000;

var test = new ClickLog(seed: 1).Next(100_000);
double clickShare = test.Labels.Count(1.0) / (double)test.Rows;
Console.WriteLine($"{(double)test.Features.Entries / test.Rows:0.0} features a row, {clickShare:P1} clicks");
Console.WriteLine("| start | click weight | solver | objective | AUC | clicks given over 0.5 | others given under 0.5 |");

// The paper's random start has an objective of 30, which takes weights of about this size.
const double FarDeviation = 12;
double[] normal = ClickLog.Draw(new Random(2)), far = [.. normal.Select(entry => FarDeviation * entry)];
foreach (var (name, start) in new[] { ("far", far), ("random", normal), ("zero", new double[ClickLog.Features]) })
{
    foreach (double weight in new[] { 1, ClickWeight })
    {
        var olbfgs = Olbfgs.StartOnline(start);
        var sgd = Sgd.StartOnline(start);
        Learn("oLBFGS", olbfgs, olbfgs.Step, batchSize: 100);
        Learn("SGD", sgd, sgd.Step, batchSize: 20);

        LinearProblem<double> Problem(Dataset<double> rows) =>
            LinearProblem.Logistic(rows.WithClassWeights(new Dictionary<double, double> { [1] = weight }), Penalty, intercept: false);

        void Learn(string solver, OnlineSolver<double> run, Func<LinearProblem<double>, SolverStatus> step, int batchSize)
        {
            var log = new ClickLog(seed: 3);
            for (int seen = 0; seen < Rows; seen += batchSize)
                step(Problem(log.Next(batchSize)));

            var model = Problem(test).ToModel(run.GetPoint());
            var outcomes = model.Predict(test.Features).Zip(test.Labels.ToArray())
                .ToLookup(pair => pair.Second, pair => pair.First == pair.Second ? 1.0 : 0.0);
            double objective = Problem(test).Evaluate(run.GetPoint(), new double[start.Length]);
            Console.WriteLine($"| {name} | {weight} | {solver} | {objective:0.000} | {model.Score(test).Auc:0.00} "
                + $"| {outcomes[1].Average():0%} | {outcomes[0].Average():0%} |");
        }
    }
}

[Solver, Minibatch, SecantSketch, Lbfgs(Memory = 10), ScaledInitialMetric, DecayingStep(Initial = 1e-2, HalvingTime = 1e4)]
internal static partial class Olbfgs;

[Solver, Minibatch, IdentityMetric, DecayingStep(Initial = 0.1, HalvingTime = 1e6)]
internal static partial class Sgd;
