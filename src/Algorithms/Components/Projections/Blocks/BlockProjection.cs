using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Makes the class a solver of large dense positive definite systems, with a <c>Solve</c> method. A step is that of
/// <see cref="SystemProjectionAttribute"/> in the energy norm, on a block of coordinates whose factor is kept (Dereziński, Needell, Rebrova
/// and Yang 2025). It reads the block's rows once, on all cores. The matrix must be an <see cref="IMatrixBlocks{T}"/>.
/// </summary>
[Component(Slot.Projection, typeof(BlockProjection<>), "onto blocks with kept factors", Tasks = SolverTasks.Solve)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class BlockProjectionAttribute : Attribute
{
    /// <summary>
    /// The most memory for the factors, the low-rank part included, in units of 10⁹ bytes. The default is 2.5. They never take more than a
    /// fifth of what the matrix would, unless you set their sizes.
    /// </summary>
    [Setting(2.5, Above = 0, Option = "MaxGigabytes")]
    public double MaxGigabytes { get; set; }
}

/// <summary>The component behind <see cref="BlockProjectionAttribute"/>.</summary>
[Requires(typeof(IPartitionSketch), "it keeps the factors of blocks that come back")]
public struct BlockProjection<T>(double maxGigabytes) : IBlockProjection<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal const string IsAsymmetric = "The matrix is not symmetric.";

    private IMatrixBlocks<T> _matrix = null!;
    private KeptResidual<T> _residual = null!;
    private BlockFactors<T> _factors = null!;
    private LowRankPart<T>? _lowRank;
    private BlockPlan _plan;
    private Buffer<T> _correction;
    private Buffer<T> _product;

    // The step's coordinates, and a row of weights for each, with one for every right-hand side.
    private Buffer<int> _picked;
    private Buffer<T> _weights;
    private int _count;

    private Buffer<T> _vector;
    private (int Round, int Rank) _factored;
    private int _sides;

    /// <inheritdoc/>
    public readonly ReadOnlySpan<T> Residual => _residual.Values;

    /// <inheritdoc/>
    public readonly Span<T> Correction => _correction;

    /// <inheritdoc/>
    public readonly Span<T> Product => _product;

    /// <summary>Looks at the matrix, and plans the sizes.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        _matrix = OperatorProbes.SquareBlocks(ref state, ref matrix);
        _sides = state.Dimension / state.Rows;
        _correction = state.Allocate<T>(state.Dimension);
        _product = state.Allocate<T>(state.Dimension);
        _weights = state.Reserve<T>(state.Dimension);
        _picked = state.Reserve<int>(state.Rows);
        _vector = state.Reserve<T>(state.Rows);

        var diagonal = OperatorProbes.Diagonal(ref state, _matrix);
        _lowRank = state.FindShared<LowRankPart<T>>();
        _residual = new KeptResidual<T>(ref state, _matrix, diagonal);
        _factors = new BlockFactors<T>(_matrix, diagonal, _lowRank);
        _factored = (-1, -1);
        _plan = new BlockPlan(state.Rows, _matrix.IsComputed, Unsafe.SizeOf<T>(), maxGigabytes * 1e9);
        if (!(System.Numerics.Tensors.TensorPrimitives.Min<T>(diagonal) > T.Zero))
            state.Stop(SolverStatus.NotPositiveDefinite);
        else if (!OperatorProbes.LooksSymmetric(ref state.Random, _matrix, diagonal))
            state.Stop(SolverStatus.NotPositiveDefinite, IsAsymmetric);
    }

    /// <summary>Finds ‖Ax − b‖/‖b‖, or ‖Ax‖ if b is zero, and writes the <see cref="BlockNote"/> by how fast that falls.</summary>
    [Hook(Stage.Assess)]
    public void FindResidual(ref SolverState<T> state)
    {
        double gain = Vectors.Dot<T>(_correction, _product);
        state.SetValue(_residual.Update(ref state, _product));
        if (state.Epochs > 0)
            _plan.Observe(gain, state.Value / Math.Max(ResidualTest<T>.ToleranceOf(state.Options), Precision<T>.Epsilon));

        state.Shared<BlockNote>() = _plan.Note;
    }

    /// <summary>Begins the epoch's sums, and drops the factors if the blocks or the low-rank part have changed.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare<TSketch>(ref SolverState<T> state, ref TSketch sketch)
        where TSketch : IPartitionSketch
    {
        Correction.Clear();
        Product.Clear();
        var current = (sketch.Round, _lowRank?.Rank ?? 0);
        if (_factored != current)
            _factors.Reset(ref state, (sketch.BlockCount, sketch.BlockSize), _plan.MostSize);

        _factored = current;
    }

    /// <summary>Solves the block's equations, in which the low-rank part's pivots follow the block's variables.</summary>
    [Hook(Stage.Project)]
    public void Project<TSketch>(ref SolverState<T> state, ref TSketch sketch)
        where TSketch : IPartitionSketch
    {
        _count = 0;
        if (state.Status != SolverStatus.Running || state.Interruption.IsDue)
            return;

        var block = Pick(sketch.Coordinates);
        if (!_factors.TryFactor(sketch.BlockIndex, block))
        {
            state.Stop(SolverStatus.NotPositiveDefinite);
            return;
        }

        _count = block.Length;
        for (int side = 0; side < _sides; side++)
        {
            var vector = ResidualAt(block, side, _vector);
            _lowRank?.Reduce(vector, block, ResidualAt(_lowRank.Pivots, side, _vector.Span[block.Length..]));
            _factors.Solve(sketch.BlockIndex, vector);
            SetWeights(vector, side);
        }
    }

    /// <summary>Moves to the projection.</summary>
    [Hook(Stage.Move)]
    public readonly void Move(ref SolverState<T> state) => Apply(ref state, _picked.Span[.._count]);

    /// <summary>Moves the pivots, which is put off to the epoch's end so that their rows too are read only once.</summary>
    [Hook(Stage.Select)]
    public readonly void Finish(ref SolverState<T> state)
    {
        if (_lowRank is not null)
        {
            for (int side = 0; side < _sides; side++)
            {
                var vector = ResidualAt(_lowRank.Pivots, side, _vector);
                _lowRank.Solve(vector);
                SetWeights(vector, side);
            }

            Apply(ref state, _lowRank.Pivots);
        }

        if (OperatorProbes.ShowsNegativeCurvature<T>(Correction, Product))
            state.Stop(SolverStatus.NotPositiveDefinite);
    }

    private readonly Span<int> Pick(ReadOnlySpan<int> coordinates)
    {
        int count = 0;
        foreach (int coordinate in coordinates)
        {
            if (_lowRank?.IsPivot(coordinate) == true)
                continue;

            _picked[count] = coordinate;
            count++;
        }

        return _picked.Span[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly Span<T> ResidualAt(ReadOnlySpan<int> coordinates, int side, Span<T> room)
    {
        Span<T> atAnchor = _residual.Values.Row(side, _vector.Length), change = _product.Row(side, _vector.Length);
        var values = room[..coordinates.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = atAnchor[coordinates[i]] - change[coordinates[i]];

        return values;
    }

    private readonly void SetWeights(ReadOnlySpan<T> vector, int side)
    {
        for (int i = 0; i < vector.Length; i++)
            _weights[(i * _sides) + side] = vector[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Apply(ref SolverState<T> state, ReadOnlySpan<int> coordinates)
    {
        var weights = _weights.Span[..(coordinates.Length * _sides)];
        for (int i = 0; i < coordinates.Length; i++)
        {
            for (int side = 0; side < _sides; side++)
            {
                int place = (side * _vector.Length) + coordinates[i];
                state.Point[place] += weights[(i * _sides) + side];
                _correction[place] += weights[(i * _sides) + side];
            }
        }

        BlockProducts.AddRowsToEach<T>(_matrix, coordinates, weights, _product);
        state.CountRows(coordinates.Length);
    }
}
