using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// The user's problem as the interior-point method sees it: minimise f(x) with c(x) − s = 0, and with x and the slacks s within
/// their <see cref="Walls"/>. The objective and each constraint are multiplied by a scale.
/// </summary>
internal sealed class SlackProblem(int variables, int equalities, int inequalities)
{
    private readonly ConstraintJacobian _jacobian = new(variables, equalities + inequalities);
    private IObjective<double>? _model;

    public int Variables => variables;

    public int Equalities => equalities;

    public int Count => equalities + inequalities;

    public Supervisor Supervisor { get; } = new();

    public Walls Walls { get; } = new(variables, equalities, inequalities);

    public IObjective<double> Objective => _model ?? throw new InvalidOperationException("No run is under way.");

    public IConstraintFunctions Constraints => (IConstraintFunctions)Objective;

    public double Tolerance { get; private set; }

    public double ObjectiveScale { get; set; }

    public double[] RowScales { get; } = new double[equalities + inequalities];

    /// <summary>The scaled Jacobian at the last point that was linearised, with zeros for the fixed variables.</summary>
    public SparseRows Jacobian => _jacobian.Matrix;

    /// <summary>Σⱼ|xⱼ·∂cᵢ/∂xⱼ| there, which estimates the size of the terms that each constraint adds up.</summary>
    public double[] RowTerms { get; } = new double[equalities + inequalities];

    public void Start(IObjective<double> model, SolverOptions options, double defaultPasses)
    {
        _model = model;
        Supervisor.Start(options, defaultPasses);
        Walls.Set(options.Bounds);
        Tolerance = new Tolerances<double>(options.Tolerance).Gradient;
        ObjectiveScale = 1;
        RowScales.AsSpan().Fill(1);
    }

    public void Release()
    {
        _model = null;
        Supervisor.Release();
    }

    /// <summary>Finds all of an iterate from its point. Returns whether the values and the gradient are finite.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Evaluate(Iterate iterate)
    {
        Supervisor.CountPasses(1);
        EvaluateObjective(iterate);
        Array.Clear(iterate.Constraints);
        Constraints.EvaluateConstraints(iterate.Variables, iterate.Constraints);
        MeasureConstraints(iterate);
        Walls.Measure(iterate);
        return double.IsFinite(iterate.Value + iterate.Infeasibility + Vectors.Norm<double>(iterate.Gradient));
    }

    /// <summary>Moves an evaluated iterate's slacks away from 0, as its variables have been from their bounds by the same share.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void PushSlacks(Iterate iterate, double share)
    {
        var slacks = iterate.Point.AsSpan(variables);
        TensorPrimitives.Max(slacks[equalities..], share, slacks[equalities..]);
        TensorPrimitives.Subtract(iterate.Constraints, slacks, iterate.Gaps);
        iterate.Infeasibility = TensorPrimitives.SumOfMagnitudes<double>(iterate.Gaps);
        Walls.Measure(iterate);
    }

    /// <summary>Finds the Jacobian at an iterate. It ends the run if that is too dense, or has an entry that is not finite.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public Ending Linearize(Iterate iterate)
    {
        if (!_jacobian.Update(Constraints, iterate.Variables, Supervisor))
            return new(SolverStatus.Stalled, "The Jacobian of the constraints has too many entries to be stored.", StopCause.TooDense);

        ReadOnlySpan<int> starts = Jacobian.RowStarts, columns = Jacobian.ColumnIndices;
        var values = Jacobian.Values;
        double[] point = iterate.Point;
        bool[] isFixed = Walls.IsFixed;
        for (int i = 0; i < RowScales.Length; i++)
        {
            double terms = 0, scale = RowScales[i];
            for (int k = starts[i]; k < starts[i + 1]; k++)
            {
                int j = columns[k];
                double slope = scale * values[k];
                terms += point[j] == 0 ? 0 : Math.Abs(slope * point[j]);
                values[k] = isFixed[j] ? 0 : slope;
            }

            RowTerms[i] = double.IsFinite(terms) ? terms : 0;
        }

        return _jacobian.FindNonFinite() is var (constraint, variable)
            ? new(SolverStatus.Stalled, $"The slope of {NameOf(constraint)} in variable {variable} is not finite.")
            : default;
    }

    /// <summary>By how much a constraint fails, as scaled.</summary>
    [MethodImpl(Compile.Inline)]
    public double Failure(Iterate iterate, int row) => row < equalities ? Math.Abs(iterate.Constraints[row]) : Math.Max(0, -iterate.Constraints[row]);

    public string NameOf(int row) => ConstraintNames.Of(row, equalities);

    [MethodImpl(Compile.OutOfLine)]
    private void EvaluateObjective(Iterate iterate)
    {
        double[] gradient = iterate.Gradient, point = iterate.Point;
        bool[] isFixed = Walls.IsFixed;
        double scale = ObjectiveScale, terms = 0;
        iterate.Value = scale * Objective.Evaluate(iterate.Variables, gradient);
        for (int j = 0; j < gradient.Length; j++)
        {
            double slope = scale * gradient[j];
            terms += point[j] == 0 ? 0 : Math.Abs(slope * point[j]);
            gradient[j] = isFixed[j] ? 0 : slope;
        }

        iterate.Terms = double.IsFinite(terms) ? terms : 0;
    }

    /// <summary>A slack that is below its inequality's value is raised to it, which lowers both the infeasibility and the barrier.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void MeasureConstraints(Iterate iterate)
    {
        double[] values = iterate.Constraints, gaps = iterate.Gaps;
        var slacks = iterate.Point.AsSpan(variables);
        double infeasibility = 0, violation = 0, scaledViolation = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double failure = i < equalities ? Math.Abs(values[i]) : -values[i];
            violation = double.MaxNative(violation, failure);
            scaledViolation = double.MaxNative(scaledViolation, failure * RowScales[i]);
            values[i] *= RowScales[i];
            if (i >= equalities && values[i] > slacks[i])
                slacks[i] = values[i];

            gaps[i] = values[i] - slacks[i];
            infeasibility += Math.Abs(gaps[i]);
        }

        iterate.Infeasibility = infeasibility;
        iterate.Violation = double.IsFinite(infeasibility) ? violation : double.NaN;

        // A constraint with a small slope must also hold in its own unit.
        iterate.IsFeasible = Math.Max(iterate.Violation, scaledViolation) <= Tolerance;
    }
}
