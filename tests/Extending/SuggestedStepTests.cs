using System.Numerics;

namespace Composable.Tests.Extending;

/// <summary>Nonlinear conjugate gradients, whose directions have no natural length, tell the search where to begin.</summary>
public partial class SuggestedStepTests
{
    /// <summary>What the metric hands to the search at each step.</summary>
    internal interface IWitness
    {
        void Note(double suggestion, double stale, double[] firstTrial);
    }

    [Fact]
    public void The_Wolfe_search_first_evaluates_the_suggested_point()
    {
        var objective = new Witness(Problem());
        AssertOptimal(WolfeSolver.Minimize(objective, new double[objective.Dimension]));
        Assert.True(objective.Suggestions.Distinct().Count() > 3);
        Assert.Equal(objective.Suggestions.Count, objective.FirstPoints.Count);
        Assert.All(objective.SuggestedPoints.Zip(objective.FirstPoints), pair => Near.Equal(pair.First, pair.Second, 1e-14));
    }

    [Fact]
    public void The_margin_search_first_tries_the_suggested_length()
    {
        var objective = new Witness(Problem());
        AssertOptimal(MarginSolver.Minimize(objective, new double[objective.Dimension]));
        Assert.True(objective.Suggestions.Distinct().Count() > 3);
        Assert.Equal(objective.Suggestions, objective.FirstLengths);
    }

    private static void AssertOptimal(SolverResult<double> result)
    {
        var (rows, labels) = Data();
        Assert.Equal(SolverStatus.Converged, result.Status);
        Near.Equal(rows.QR().Solve(labels), result.Point, 1e-5);
    }

    private static (Mat Rows, Vec Labels) Data() => (Rig.Gaussian(40, 8, 1), Rig.Gaussian(40, 1, 2).Column(0));

    private static LinearProblem<double> Problem()
    {
        var (rows, labels) = Data();
        return LinearProblem.Squared(new Dataset<double>(DataMatrix.Dense(rows.ToRowArrays()), labels.ToArray()), l2: 0, intercept: false);
    }

    [Solver, PolakRibiere, WolfeLineSearch(Curvature = 0.1)]
    private static partial class WolfeSolver;

    [Solver, PolakRibiere, MarginLineSearch]
    private static partial class MarginSolver;

    [Component(Slot.Metric, typeof(PolakRibiere<>), "conjugate gradients")]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class PolakRibiereAttribute : Attribute;

    internal struct PolakRibiere<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private Buffer<T> _lastGradient;
        private Buffer<T> _lastDirection;
        private double _lastSlope;
        private IWitness? _witness;

        [Hook(Stage.Initialize)]
        public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
            where TObjective : IObjective<T>
        {
            _lastGradient = state.Allocate<T>(state.Dimension);
            _lastDirection = state.Allocate<T>(state.Dimension);
            state.TryGetCapability(ref objective, out _witness);
        }

        [Hook(Stage.Restart)]
        public void Restart() => _lastSlope = 0;

        [Hook(Stage.Direction)]
        public void Direction(ref SolverState<T> state)
        {
            ReadOnlySpan<T> gradient = state.Gradient, last = _lastGradient;
            double beta = _lastSlope == 0 ? 0 : (Vectors.Dot(gradient, gradient) - Vectors.Dot(gradient, last)) / Vectors.Dot(last, last);
            Vectors.Scale<T>(_lastDirection, Math.Max(0, beta), state.Direction);
            Vectors.AddScaled(state.Direction, -1, gradient);

            double slope = Vectors.Dot(gradient, state.Direction);
            double stale = state.SuggestedStep;
            state.SuggestedStep = _lastSlope == 0 ? 0.125 : state.StepSize * _lastSlope / slope;
            _lastSlope = slope;
            Vectors.Copy<T>(gradient, _lastGradient);
            Vectors.Copy<T>(state.Direction, _lastDirection);

            double[] trial = new double[state.Dimension];
            for (int j = 0; j < trial.Length; j++)
                trial[j] = state.Anchor[j].ToDouble() + (state.SuggestedStep * state.Direction[j].ToDouble());
            _witness!.Note(state.SuggestedStep, stale, trial);
        }
    }

    /// <summary>Records the first trial that follows each suggestion.</summary>
    private sealed class Witness(IMarginObjective<double> inner) : IMarginObjective<double>, IWitness
    {
        public List<double> Suggestions { get; } = [];

        public List<Vec> SuggestedPoints { get; } = [];

        public List<double[]> FirstPoints { get; } = [];

        public List<double> FirstLengths { get; } = [];

        public int Dimension => inner.Dimension;

        public int Rows => inner.Rows;

        public void Note(double suggestion, double stale, double[] firstTrial)
        {
            Assert.Equal(0, stale);
            Suggestions.Add(suggestion);
            SuggestedPoints.Add(Vec.Build.Dense(firstTrial));
        }

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
        {
            if (FirstPoints.Count < Suggestions.Count)
                FirstPoints.Add(point.ToArray());
            return inner.Evaluate(point, gradient);
        }

        public (double Value, double Slope) LossAlong(
            Batch<double> batch, ReadOnlySpan<double> margins, ReadOnlySpan<double> changes, double length)
        {
            // The length 0 is no trial: it refreshes the anchor's value.
            if (length != 0 && FirstLengths.Count < Suggestions.Count)
                FirstLengths.Add(length);
            return inner.LossAlong(batch, margins, changes, length);
        }

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) =>
            inner.Evaluate(point, batch, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> margins, Span<double> gradient) =>
            inner.Evaluate(point, batch, margins, gradient);

        public int MarginCount(Batch<double> batch) => inner.MarginCount(batch);

        public void Margins(ReadOnlySpan<double> vector, Batch<double> batch, Span<double> margins) =>
            inner.Margins(vector, batch, margins);

        public double PenaltyProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right) => inner.PenaltyProduct(left, right);
    }
}
