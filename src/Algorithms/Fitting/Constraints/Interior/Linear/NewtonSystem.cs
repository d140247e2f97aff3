using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// The primal-dual system [W + Σ + δ, Aᵀ; A, −ρ]·[Δv; Δy] = −[slopes; gaps], where v = (x, s), A = [J, −I] and Σ = z/d. The slacks
/// are eliminated. The factor is that of a quasi-definite matrix nearby, which needs no pivoting (Vanderbei 1995), and iterative
/// refinement takes the difference out again.
/// </summary>
internal sealed class NewtonSystem(InteriorState state)
{
    /// <summary>
    /// The factor's diagonal is moved by these shares of each row's natural pivot. Larger moves cost rounds of refinement, and with
    /// smaller ones rounding gives pivots the wrong sign. An inequality needs less, since its slack gives it a pivot of its own.
    /// </summary>
    private const double VariableShare = 1e-10, EqualityShare = 1e-11, InequalityShare = 1e-14;

    /// <summary>The refined system keeps this share of those moves, so that it has a solution when constraints are dependent.</summary>
    private const double KeptShare = 1e-4;

    /// <summary>Newton's method converges fast enough with this relative residual.</summary>
    private const double Accuracy = 1e-5;

    /// <summary>So many rounds of refinement cost about as much as the rest of a step. After them the line search judges the result.</summary>
    private const int MostRounds = 12;

    private readonly SlackProblem _problem = state.Problem;

    /// <summary>Σ and any other curvature that is not in W, for the variables and the slacks.</summary>
    private readonly double[] _stiffness = new double[state.Slopes.Length];
    private readonly double[] _compliance = new double[state.Slopes.Length];
    private KktMatrix? _matrix;
    private ConjugateResidual? _refinement;
    private double[] _shifted = [], _weights = [], _vector = [], _product = [];
    private bool _isForStep, _isFactored;

    public LagrangianCurvature Curvature { get; } = new(state);

    /// <summary>The size of the objective's changes, in which δ is measured.</summary>
    public double Unit { get; private set; }

    /// <summary>ρ, which is 0 unless the constraints are only penalised.</summary>
    public double Softness { get; set; }

    /// <summary>Whether the factor is that of a Newton step, and not of a system that was loaded for another purpose.</summary>
    public bool HasStepFactor => _isForStep && _isFactored;

    private KktMatrix Matrix => _matrix ?? throw new InvalidOperationException("The system has not been loaded.");

    /// <summary>Call when the iterate has jumped, so that the factor no longer describes it.</summary>
    public void DropFactor() => _isFactored = false;

    /// <summary>Loads the system of a Newton step, with the Lagrangian's curvature at the iterate.</summary>
    public Ending LoadForStep()
    {
        Curvature.Update(objectiveWeight: 1);
        var ending = Load();
        _isForStep = true;
        return ending;
    }

    /// <summary>Takes the current W, J and duals, and a diagonal to add for the variables. It ends the run if no factor is affordable.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public Ending Load(ReadOnlySpan<double> added = default)
    {
        (_isForStep, _isFactored) = (false, false);
        if (_matrix?.Suits(Curvature, _problem.Jacobian) != true && Analyse() is { IsFinal: true } ending)
            return ending;

        Matrix.Load();
        Array.Clear(_stiffness);
        added.CopyTo(_stiffness);
        var walls = _problem.Walls.All;
        double[] distances = state.Here.Distances, own = Matrix.OwnDiagonal, gradient = state.Here.Gradient;
        for (int k = 0; k < walls.Length; k++)
            _stiffness[walls[k].Index] += state.Duals[k] / distances[k];

        double slope = 0, curvature = 0;
        for (int j = 0; j < gradient.Length; j++)
        {
            double size = state.Sizes[j];
            slope = double.MaxNative(slope, Math.Abs(gradient[j]) * size);
            curvature = double.MaxNative(curvature, Math.Abs(own[j]) * size * size);
        }

        double unit = Math.Max(slope, Math.Min(1, curvature));
        Unit = Softness == 0 && unit > 0 ? unit : 1;
        return default;
    }

    /// <summary>Factors the system. At a minimum each variable gives a positive pivot, and each constraint a negative one.</summary>
    /// <param name="damping">δ, as a multiple of <see cref="Unit"/> over each variable's squared size.</param>
    /// <param name="caution">A factor on the moves that make the matrix quasi-definite.</param>
    [MethodImpl(Compile.OutOfLine)]
    public Inertia Factor(double damping, double caution)
    {
        SetVariableRows(damping, caution);
        SetConstraintRows(damping, caution);
        var pivots = Matrix.Factor(_shifted, _problem.Supervisor.Interruption);
        int wanted = _problem.Count + (Curvature.Border / 2);
        var inertia = pivots.Status == FactorStatus.Interrupted ? Inertia.Interrupted
            : pivots.Negative > wanted ? Inertia.NotConvex
            : pivots.Status == FactorStatus.Failed || pivots.Dropped > 0 || pivots.Negative < wanted ? Inertia.Singular
            : Inertia.Right;
        _isFactored = inertia == Inertia.Right;
        return inertia;
    }

    /// <summary>Solves with the last factor. The right sides may be the results' own spans.</summary>
    /// <param name="slopes">The gradient that the step is to cancel, in the variables and the slacks.</param>
    /// <param name="gaps">The values of c − s that it is to cancel.</param>
    /// <param name="step">Receives Δv.</param>
    /// <param name="multiplierStep">Receives Δy.</param>
    /// <param name="isRough">Whether the factor alone is accurate enough.</param>
    [MethodImpl(Compile.OutOfLine)]
    public void Solve(ReadOnlySpan<double> slopes, ReadOnlySpan<double> gaps, Span<double> step, Span<double> multiplierStep, bool isRough = false)
    {
        int variables = _problem.Variables;
        Span<double> vector = _vector, constraints = vector[Matrix.FirstConstraint..];
        Vectors.Scale<double>(slopes[..variables], -1, vector[..variables]);
        vector[variables..Matrix.FirstConstraint].Clear();
        for (int i = 0; i < gaps.Length; i++)
            constraints[i] = -gaps[i] - (slopes[variables + i] * _compliance[variables + i]);

        if (isRough)
            Matrix.Solve(vector);
        else
            _refinement!.Solve(Matrix, vector, _weights, Accuracy);

        vector[..variables].CopyTo(step);
        constraints.CopyTo(multiplierStep);
        for (int i = 0; i < constraints.Length; i++)
            step[variables + i] = (constraints[i] - slopes[variables + i]) * _compliance[variables + i];
    }

    /// <summary>vᵀ(W + Σ)v, where W is exact.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public double CurvatureAlong(ReadOnlySpan<double> direction)
    {
        int variables = _problem.Variables;
        Array.Clear(_vector);
        direction[..variables].CopyTo(_vector);
        Matrix.Multiply(_vector, _product);
        double sum = Vectors.WeightedSquares<double>(direction, _stiffness);
        for (int j = 0; j < variables; j++)
            sum += direction[j] * (_product[j] + ((Matrix.OwnDiagonal[j] - Matrix.Diagonal[j]) * direction[j]));

        return sum;
    }

    private Ending Analyse()
    {
        var supervisor = _problem.Supervisor;
        _matrix = null;
        var matrix = new KktMatrix(Curvature, _problem.Jacobian, supervisor.Interruption);
        if (supervisor.Interruption.IsDue)
            return new(supervisor.InterruptedAs);
        if (!matrix.IsAffordable)
            return new(SolverStatus.Stalled, "The factor of the Newton system would be too large.", StopCause.TooDense);

        _matrix = matrix;
        if (_vector.Length == matrix.Size)
            return default;

        (_shifted, _weights) = (new double[matrix.Size], new double[matrix.Size]);
        (_vector, _product) = (new double[matrix.Size], new double[matrix.Size]);
        _refinement = new ConjugateResidual(matrix.Size, MostRounds);
        return default;
    }

    /// <summary>A variable's natural pivot is its own curvature, or else that at which a move of its size changes f by the unit.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void SetVariableRows(double damping, double caution)
    {
        double[] own = Matrix.OwnDiagonal, diagonal = Matrix.Diagonal, sizes = state.Sizes;
        bool[] isFixed = _problem.Walls.IsFixed;
        for (int j = 0; j < _problem.Variables; j++)
        {
            double typical = Unit / (sizes[j] * sizes[j]), added = _stiffness[j] + (damping * typical);
            double natural = double.MaxNative(typical, Math.Abs(own[j]) + added), move = caution * VariableShare * typical;
            diagonal[j] = own[j] + added + (KeptShare * move);
            _shifted[j] = isFixed[j] ? double.PositiveInfinity : own[j] + added + move;
            _weights[j] = isFixed[j] ? 0 : 1 / Math.Sqrt(natural);
        }

        for (int row = _problem.Variables; row < Matrix.FirstConstraint; row++)
            (diagonal[row], _shifted[row], _weights[row]) = (own[row], own[row], 1);
    }

    /// <summary>A constraint's natural pivot is the largest term that its variables' elimination gives it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void SetConstraintRows(double damping, double caution)
    {
        ReadOnlySpan<int> starts = _problem.Jacobian.RowStarts, columns = _problem.Jacobian.ColumnIndices;
        ReadOnlySpan<double> slopes = _problem.Jacobian.Values;
        double[] diagonal = Matrix.Diagonal, sizes = state.Sizes;
        for (int i = 0, row = Matrix.FirstConstraint, slack = _problem.Variables; i < _problem.Count; i++, row++, slack++)
        {
            double largest = 0;
            for (int k = starts[i]; k < starts[i + 1]; k++)
                largest = double.MaxNative(largest, Math.Abs(slopes[k]) * _weights[columns[k]]);

            double natural = largest * largest > 0 ? largest * largest : 1 / Unit;
            double move = caution * (i < _problem.Equalities ? EqualityShare : InequalityShare) * natural;
            _compliance[slack] = i < _problem.Equalities ? 0 : 1 / (_stiffness[slack] + (damping * Unit / (sizes[slack] * sizes[slack])));
            double give = _compliance[slack] + Softness;
            diagonal[row] = -Math.Max(give, KeptShare * move);
            _shifted[row] = -Math.Max(give, move);
            _weights[row] = 1 / Math.Sqrt(natural + give);
        }
    }
}

/// <summary>What the signs of the pivots say.</summary>
internal enum Inertia
{
    /// <summary>The step leads to a minimum of the model.</summary>
    Right,

    /// <summary>The curvature is negative in some direction that the constraints allow.</summary>
    NotConvex,

    /// <summary>Rounding has spoilt a pivot.</summary>
    Singular,

    Interrupted,
}
