namespace Composable;

/// <summary>
/// Corrects each variable by its own equation alone, all from the same point. With <see cref="ConjugateMomentumAttribute"/> that is
/// conjugate gradients scaled by the diagonal, which must be positive.
/// </summary>
[Component(Slot.Projection, typeof(DiagonalProjection<>), "onto each equation by itself", Tasks = SolverTasks.Solve)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class DiagonalProjectionAttribute : Attribute
{
    /// <summary>Whether to divide all equations by the largest diagonal entry, which keeps the cluster of eigenvalues at a ridge together.</summary>
    [Setting(false, Option = "IsUniform")]
    public bool IsUniform { get; set; }
}

/// <summary>The component behind <see cref="DiagonalProjectionAttribute"/>.</summary>
internal struct DiagonalProjection<T>(bool isUniform) : IBlockProjection<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The rows of a step without a symmetric product. They are read at full speed, and an interruption is seen soon.</summary>
    private const int StepRows = 512;

    /// <summary>
    /// Factors of easy blocks make each pass dearer and seldom save any, so they are a last resort. No rate tells that sooner, since
    /// the residual pauses until each small eigenvalue has been found.
    /// </summary>
    private const int MostEpochs = 1000;

    private IMatrixBlocks<T> _matrix = null!;
    private ISymmetricProduct<T>? _symmetric;
    private KeptResidual<T> _residual = null!;
    private Buffer<T> _divisors;
    private Buffer<T> _correction;
    private Buffer<T> _product;

    // The step's rows, and a row of weights for each, with one for every right-hand side.
    private Buffer<int> _rows;
    private Buffer<T> _weights;
    private int _count;

    public readonly ReadOnlySpan<T> Residual => _residual.Values;

    public readonly Span<T> Correction => _correction;

    public readonly Span<T> Product => _product;

    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        _matrix = OperatorProbes.SquareBlocks(ref state, ref matrix);
        var diagonal = OperatorProbes.Diagonal(ref state, _matrix);
        _divisors = isUniform ? state.Reserve<T>(state.Rows) : diagonal;
        if (isUniform)
            _divisors.Span.Fill(System.Numerics.Tensors.TensorPrimitives.Max<T>(diagonal));

        _residual = new KeptResidual<T>(ref state, _matrix, diagonal);
        _correction = state.Allocate<T>(state.Dimension);
        _product = state.Allocate<T>(state.Dimension);
        _symmetric = state.Dimension == state.Rows ? _matrix as ISymmetricProduct<T> : null;
        _rows = state.Reserve<int>(_symmetric is null ? StepRows : state.Rows);
        _weights = state.Reserve<T>((long)_rows.Length * (state.Dimension / state.Rows));

        // A slow run ends as stalled, so it needs no budget.
        state.UseEpochs(BlockProducts.Tiles(state.Rows, _rows.Length), double.MaxValue);
    }

    /// <summary>Finds ‖Ax − b‖/‖b‖, and gives up if that has fallen too slowly.</summary>
    [Hook(Stage.Assess)]
    public readonly void FindResidual(ref SolverState<T> state)
    {
        state.SetValue(_residual.Update(ref state, _product));
        if (state.Epochs >= MostEpochs && state.Status == SolverStatus.Running)
            state.Stop(SolverStatus.Stalled);
    }

    [Hook(Stage.Prepare)]
    public readonly void Prepare()
    {
        Correction.Clear();
        Product.Clear();
    }

    /// <summary>Finds the corrections of the next rows.</summary>
    [Hook(Stage.Project)]
    public void Project(ref SolverState<T> state)
    {
        int first = (state.StepsInEpoch - 1) * _rows.Length, sides = state.Dimension / state.Rows;
        _count = state.Interruption.IsDue ? 0 : BlockProducts.Consecutive(_rows, first, state.Rows).Length;
        for (int i = 0; i < _count; i++)
        {
            for (int side = 0, place = _rows[i]; side < sides; side++, place += state.Rows)
                _weights[(i * sides) + side] = _correction[place] = Residual[place] / _divisors[_rows[i]];
        }
    }

    /// <summary>Moves the rows' variables.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state)
    {
        if (_count == 0)
            return;

        for (int place = _rows[0]; place < state.Dimension; place += state.Rows)
            Vectors.AddScaled<T>(state.Point.Slice(place, _count), 1, Correction.Slice(place, _count));

        if (_symmetric is null)
            BlockProducts.AddRowsToEach<T>(_matrix, _rows.Span[.._count], _weights.Span[..(_count * (state.Dimension / state.Rows))], _product);
        else
            _symmetric.MultiplyByLower(_weights, _product);

        state.CountRows(_count);
    }
}
