namespace Composable;

/// <summary>
/// Makes the class an inverter of symmetric positive definite matrices, with an <c>Invert</c> method. Each step moves
/// to the nearest matrix that satisfies SᵀAX = Sᵀ (Gower, Hanzely, Richtárik and Stich 2018, equation 19), in O(n²τ)
/// for a sketch of τ columns.
/// </summary>
[Component(Slot.Projection, typeof(InverseProjection<>), "onto the sketched inverse equation", Tasks = SolverTasks.Invert)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class InverseProjectionAttribute : Attribute
{
    /// <summary>Whether every iterate is symmetric, which makes a step the block BFGS update. The default is true.</summary>
    [Setting(true, Option = "Symmetric")]
    public bool Symmetric { get; set; }

    /// <summary>The steps between checks of the residual. By default as many as make six passes over the rows.</summary>
    [Setting(0, AtLeast = 1, Option = "EpochLength")]
    public int EpochLength { get; set; }
}

/// <summary>The component behind <see cref="InverseProjectionAttribute"/>.</summary>
[Requires(typeof(ISketch), "it projects onto sketched equations")]
public struct InverseProjection<T>(bool symmetric, int epochLength) : IProjection<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A check of the residual costs as much as a pass, so an epoch makes several.</summary>
    private const int PassesInEpoch = 6;

    /// <summary>The default budget in operations, which gives a matrix of any size about the same time.</summary>
    private const double DefaultWork = 1e11;

    /// <summary>A pass costs about (n + this)³ operations: small matrices pay mostly for overhead.</summary>
    private const int OverheadRows = 30;

    /// <summary>The default budget lets a large matrix make progress, and a small hopeless one end soon.</summary>
    private const double LeastPasses = 30, MostPasses = 1e5;

    private ILinearOperator<T> _matrix = null!;
    private BlockNormalizer<T> _normalizer;
    private InverseUpdate<T> _update;
    private Buffer<T> _column;
    private Buffer<T> _product;
    private bool _isIndefinite;

    /// <inheritdoc/>
    public readonly double Misfit => _update.Misfit;

    /// <summary>Checks the matrix, and chooses the budget.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        state.TryGetCapability(ref matrix, out _matrix!);
        if (!OperatorProbes.IsSymmetric(ref state, _matrix))
        {
            throw new ArgumentException(
                "The matrix is not symmetric. Only a symmetric positive definite matrix can be inverted this way.", nameof(matrix));
        }

        int size = state.Rows;
        _normalizer = new BlockNormalizer<T>(ref state);
        _update = new InverseUpdate<T>(ref state, size, state.Sketch.Capacity, symmetric);
        _column = state.Reserve<T>(size);
        _product = state.Reserve<T>(size);
        if (symmetric)
            Symmetrize(state.Point, size);

        int steps = epochLength > 0 ? epochLength : PassesInEpoch * size / state.Sketch.Capacity;
        double workInPass = Math.Pow(size + OverheadRows, 3);
        state.UseEpochs(steps, Math.Clamp(DefaultWork / workInPass, LeastPasses, MostPasses));
    }

    /// <summary>Finds ‖AX − I‖/√n. Each column of X is also a direction in which to test the matrix's curvature.</summary>
    [Hook(Stage.Assess)]
    public void FindResidual(ref SolverState<T> state)
    {
        int size = state.Rows;
        double residual = 0;
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i < size; i++)
                _column[i] = state.Point[(i * size) + j];

            _matrix.Multiply(_column, _product);
            _isIndefinite |= OperatorProbes.ShowsNegativeCurvature<T>(_column, _product);
            _product[j] -= T.One;
            residual = double.Hypot(residual, Vectors.Norm<T>(_product));
        }

        state.SetValue(residual / Math.Sqrt(size));
        if (_isIndefinite)
            state.Stop(SolverStatus.NotPositiveDefinite);
    }

    /// <summary>Finds the correction.</summary>
    [Hook(Stage.Project)]
    public void Project(ref SolverState<T> state)
    {
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            // A stored matrix has its product with a unit vector at hand: it is a row.
            if (state.Sketch.IsOfCoordinates && _matrix is IStoredRows<T> stored)
            {
                state.Sketch.Product(column).Clear();
                stored.AddRows([state.Sketch.Coordinates[column]], [T.One], state.Sketch.Product(column));
            }
            else
            {
                _matrix.Multiply(state.Sketch.Direction(column), state.Sketch.Product(column));
            }
        }

        int length = _normalizer.Normalize(ref state, out bool isSemidefinite) * state.Rows;
        _isIndefinite |= !isSemidefinite;
        _update.Find(state.Point, state.Sketch.Directions[..length], state.Sketch.Products[..length]);
        state.CountRows(state.Sketch.Columns);
    }

    /// <summary>Moves to the projection.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state) => _update.AddTo(state.Point);

    /// <inheritdoc/>
    public readonly void AddCorrection(Span<T> target, double factor) => _update.AddTo(target, factor);

    /// <summary>X ← (X + Xᵀ)/2.</summary>
    private static void Symmetrize(Span<T> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                T mean = (matrix[(i * size) + j] + matrix[(j * size) + i]) / (T.One + T.One);
                matrix[(i * size) + j] = mean;
                matrix[(j * size) + i] = mean;
            }
        }
    }
}
