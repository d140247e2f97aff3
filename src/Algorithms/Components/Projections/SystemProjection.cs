namespace Composable;

/// <summary>
/// Makes the class a solver of linear systems, with a <c>Solve</c> method. Each step moves to the nearest point that
/// satisfies the sketched equations SᵀAx = Sᵀb (Gower, Hanzely, Richtárik and Stich 2018, equation 5).
/// </summary>
[Component(Slot.Projection, typeof(SystemProjection<>), "onto the sketched system", Tasks = SolverTasks.Solve)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SystemProjectionAttribute : Attribute
{
    /// <summary>What "nearest" means. By default it is picked from the matrix.</summary>
    [Setting(SystemNorm.Automatic, Option = "Norm")]
    public SystemNorm Norm { get; set; }

    /// <summary>The steps between checks of the residual. By default as many as make ten passes over the rows.</summary>
    [Setting(0, AtLeast = 1, Option = "EpochLength")]
    public int EpochLength { get; set; }
}

/// <summary>The component behind <see cref="SystemProjectionAttribute"/>.</summary>
[Requires(typeof(ISketch), "it projects onto sketched equations")]
public struct SystemProjection<T>(SystemNorm norm, int epochLength) : IProjection<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A check of the residual costs as much as a pass, so an epoch makes several.</summary>
    private const long PassesInEpoch = 10;

    /// <summary>The default budget in operations, which gives any matrix about the same time.</summary>
    private const double DefaultWork = 1e10;

    /// <summary>The operations that a row costs beside its entries: its draw, and its share of the Gram matrix.</summary>
    private const double RowOverhead = 64;

    /// <summary>The default budget lets a large system make progress, and a small hopeless one end soon.</summary>
    private const double LeastPasses = 2e3, MostPasses = 1e6;

    private ILinearOperator<T> _matrix = null!;
    private SketchedRows<T> _rows;
    private Buffer<double> _gram;
    private Buffer<double> _weights;
    private Buffer<double> _sketchedResidual;
    private Buffer<T> _start;
    private Buffer<T> _product;
    private Buffer<T> _step;
    private int _sides;
    private int _count;
    private bool _picksRows;
    private bool _isEnergy;
    private bool _isIndefinite;

    /// <inheritdoc/>
    public double Misfit { readonly get; private set; }

    /// <summary>
    /// An equation whose pivot is below this share of its diagonal entry depends on the others, but for rounding.
    /// </summary>
    private static double Independence => typeof(T) == typeof(float) ? 1e-4 : 1e-11;

    /// <summary>A sketch of coordinates picks rows, which need not be copied.</summary>
    [Hook(Stage.Initialize, With = [typeof(ICoordinateSketch)])]
    public void PickRows() => _picksRows = true;

    /// <summary>Chooses the norm and the budget.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        state.TryGetCapability(ref matrix, out _matrix!);
        _isEnergy = norm != SystemNorm.Euclidean && OperatorProbes.IsSymmetric(ref state, _matrix);
        if (norm == SystemNorm.Energy && !_isEnergy)
        {
            throw new ArgumentException(
                "The energy norm needs a symmetric matrix, and this one is not. Use the Euclidean norm.", nameof(matrix));
        }

        int width = state.Sketch.Capacity;
        _sides = state.RightHandSides.Length / state.Rows;
        _rows = new SketchedRows<T>(ref state, _matrix, _picksRows);
        _gram = state.Reserve<double>((long)width * width);
        _weights = state.Reserve<double>((long)width * _sides);
        _sketchedResidual = state.Reserve<double>(width);
        _product = state.Reserve<T>(state.Rows);
        _step = state.Reserve<T>(_matrix.Columns);
        _start = state.Reserve<T>(state.Dimension);
        state.Point.CopyTo(_start);

        int steps = epochLength > 0 ? epochLength : (int)Math.Min(int.MaxValue, PassesInEpoch * state.Rows / width);
        double entries = (_matrix as IStoredRows<T>)?.Entries ?? state.Rows;
        double workInPass = (entries * _sides) + (RowOverhead * state.Rows);
        state.UseEpochs(steps, Math.Clamp(DefaultWork / workInPass, LeastPasses, MostPasses));
    }

    /// <summary>Leaves the energy norm if the matrix has proved indefinite.</summary>
    [Hook(Stage.Evaluate)]
    public void CheckDefiniteness(ref SolverState<T> state)
    {
        for (int side = 0; _isEnergy && state.Epochs > 0 && side < _sides; side++)
        {
            Vectors.Subtract<T>(Side(state.Point, side), Side(state.Anchor, side), _step);
            _matrix.Multiply(_step, _product);
            _isIndefinite |= OperatorProbes.ShowsNegativeCurvature<T>(_step, _product);
        }

        if (!_isIndefinite || !_isEnergy)
            return;

        state.RestartFrom(_start);
        if (norm == SystemNorm.Energy)
            state.Stop(SolverStatus.NotPositiveDefinite);
        else
            _isEnergy = false;
    }

    /// <summary>Finds ‖Ax − b‖/‖b‖, or ‖Ax‖ if b is zero.</summary>
    [Hook(Stage.Assess)]
    public readonly void FindResidual(ref SolverState<T> state)
    {
        double scale = Vectors.Norm(state.RightHandSides);
        double residual = 0;
        for (int side = 0; side < _sides; side++)
        {
            _matrix.Multiply(Side(state.Point, side), _product);
            Vectors.Subtract<T>(_product, state.RightHandSides.Slice(side * state.Rows, state.Rows), _product);
            residual = double.Hypot(residual, Vectors.Norm<T>(_product));
        }

        state.SetValue(scale > 0 ? residual / scale : residual);
    }

    /// <summary>Solves the sketched equations. Those that depend on others are passed over, as a pseudoinverse would.</summary>
    [Hook(Stage.Project)]
    public void Project(ref SolverState<T> state)
    {
        _count = state.Sketch.Columns;
        _rows.Gram(_count, _isEnergy, _gram);
        _isIndefinite |= !Cholesky.FactorSemidefinite<double>(_gram, _count, Independence).IsSemidefinite;
        Misfit = 0;
        var residual = _sketchedResidual.Span[.._count];
        for (int side = 0; side < _sides; side++)
        {
            _rows.Residual(Side(state.Point, side), state.RightHandSides.Slice(side * state.Rows, state.Rows), residual);
            residual.CopyTo(_weights.Row(side, _count));
            Cholesky.Solve<double>(_gram, _weights.Row(side, _count));
            Misfit += Vectors.Dot<double>(residual, _weights.Row(side, _count));
        }

        state.CountRows(_count);
    }

    /// <summary>Moves to the projection.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state) => AddCorrection(state.Point, 1);

    /// <inheritdoc/>
    public readonly void AddCorrection(Span<T> target, double factor)
    {
        for (int side = 0; side < _sides; side++)
            _rows.Add(Side(target, side), factor, _weights.Row(side, _count), _isEnergy);
    }

    private readonly Span<T> Side(Span<T> all, int side) => all.Slice(side * _step.Length, _step.Length);
}
