using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// W, the Hessian of the Lagrangian, as the sum of two lower triangles. Each is the model's own sparse one if it offers that, and is
/// otherwise measured densely. If there are too many variables for that, a quasi-Newton matrix stands for both.
/// </summary>
internal sealed class LagrangianCurvature(InteriorState state)
{
    /// <summary>Up to this many variables, a gradient for each costs less than the further steps of a quasi-Newton method.</summary>
    private const int MostMeasured = 100;

    /// <summary>A Hessian is sought up to this many entries for each variable. With more, a factorisation takes seconds.</summary>
    private const double EntriesPerVariable = 1000;

    private readonly SlackProblem _problem = state.Problem;
    private readonly double[] _weights = new double[state.Problem.Count];
    private readonly int _mostEntries =
        ConstraintJacobian.Affordable(state.Problem.Variables * Math.Min(state.Problem.Variables, EntriesPerVariable));

    private SparseRows? _tracedObjective, _tracedConstraints;
    private MeasuredHessian? _measuredObjective, _measuredConstraints;
    private LagrangianBfgs? _bfgs;

    /// <summary>The objective's part, or null for none.</summary>
    public SparseRows? First { get; private set; }

    /// <summary>The constraints' part, or null for none.</summary>
    public SparseRows? Second { get; private set; }

    /// <summary>The rows that a part has beyond those of the variables. Half of them give a negative pivot.</summary>
    public int Border => _bfgs is null ? 0 : LagrangianBfgs.Border;

    public bool IsExact => _bfgs is null;

    public void Start() => _bfgs?.Forget();

    /// <summary>Finds the Hessian of weight·f + yᵀc at the current iterate.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void Update(double objectiveWeight)
    {
        Vectors.Multiply<double>(state.Multipliers, _problem.RowScales, 1, _weights);
        if (_bfgs is null && FindObjective() is { } first && FindConstraints() is { } second)
        {
            Vectors.Scale<double>(first.Values, objectiveWeight * _problem.ObjectiveScale, first.Values);
            (First, Second) = (first, second);
            return;
        }

        _bfgs ??= new LagrangianBfgs(_problem);
        (First, Second) = (_bfgs.Update(state.Here, _weights, objectiveWeight), null);
    }

    /// <summary>Sets W to 0, and keeps its pattern.</summary>
    public void Clear()
    {
        if (_bfgs is not null)
        {
            _bfgs.Clear();
            return;
        }

        First?.Values.Clear();
        Second?.Values.Clear();
    }

    private SparseRows? FindObjective()
    {
        if (_measuredObjective is null && _problem.Objective is ISparseHessian<double> sparse)
        {
            // The trace of a sum grows with its rows, so few variables are better measured than given room for a long one.
            int most = sparse is IFiniteSum<double> && _problem.Variables <= MostMeasured ? _problem.Variables * _problem.Variables : _mostEntries;
            _problem.Supervisor.CountPasses(1);
            _tracedObjective = sparse.SparseHessian(state.Here.Variables, _tracedObjective, most);
        }

        return _tracedObjective ?? Measured(ref _measuredObjective)?.OfObjective(state.Here.Variables);
    }

    private SparseRows? FindConstraints()
    {
        if (_measuredConstraints is null && _problem.Constraints is ISparseConstraints sparse)
            _tracedConstraints = sparse.ConstraintHessian(state.Here.Variables, _weights, _tracedConstraints, _mostEntries);

        return _tracedConstraints ?? Measured(ref _measuredConstraints)?.OfConstraints(state.Here.Variables, _weights);
    }

    private MeasuredHessian? Measured(ref MeasuredHessian? kept) =>
        _problem.Variables <= MostMeasured ? kept ??= new MeasuredHessian(_problem) : null;
}
