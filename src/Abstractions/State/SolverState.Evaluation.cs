using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Calls to the objective, and the count of what they cost.
public partial struct SolverState<T>
{
    private BatchBuffers<T> _batch;

    /// <summary>The number of terms in the objective, or 0 if the estimator does not treat it as a sum.</summary>
    public readonly int Rows => _budget.Rows;

    /// <summary>The steps in an epoch. A component may change it at any time, and an epoch that has had as many ends.</summary>
    public int EpochLength { readonly get; set => field = Math.Max(1, value); }

    /// <summary>The rows of the current step's batch, for the sampling to fill.</summary>
    public readonly Span<int> BatchRows => _batch.Rows;

    /// <summary>The weight 1/(b·n·pᵢ) of each of those rows, for the sampling to fill.</summary>
    public readonly Span<T> BatchWeights => _batch.Weights;

    /// <summary>The current step's batch, or the whole objective if the estimator draws none.</summary>
    public readonly Batch<T> Batch => IsOnline ? default : _batch.Batch;

    /// <summary>The passes made so far.</summary>
    public readonly double Passes => _budget.Passes;

    /// <summary>Sets up epochs of batches. An estimator calls this at <see cref="Stage.Initialize"/>.</summary>
    /// <param name="rows">The number of terms in the objective, n.</param>
    /// <param name="batchSize">The rows in a batch, b, or 0 for √n.</param>
    /// <param name="epochLength">The steps in an epoch, or 0 for n/b.</param>
    public void UseBatches(int rows, int batchSize, int epochLength)
    {
        if (rows < 1)
            throw new ArgumentException($"A finite sum needs at least one row, but the objective has {rows}.", nameof(rows));

        _budget.Rows = rows;
        batchSize = _online?.FirstBatchRows ?? (batchSize > 0 ? batchSize : (int)Math.Sqrt(rows));
        EpochLength = epochLength > 0 ? epochLength : Math.Max(1, rows / batchSize);
        _batch = new BatchBuffers<T>(Allocate<int>(batchSize), Allocate<T>(batchSize), batchSize);
        _budget.UseDefaultPasses(Budget.DefaultStochasticPasses);
    }

    /// <summary>Sets <see cref="Value"/> and <see cref="Gradient"/> from the objective at <see cref="Point"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate<TObjective>(ref TObjective objective)
        where TObjective : IObjective<T>
    {
        IsEvaluated = true;
        if (IsEstimate)
        {
            Value = EvaluateSample(Point, Gradient);
        }
        else
        {
            Value = objective.Evaluate(Point, Gradient).ToDouble() + Constraints.Penalty(Point);
            CountPasses(1);
        }

        if (Constraints.IsActive || IsAtStart)
            MendSlopesAtEdges(ref objective);
    }

    /// <summary>
    /// Records the value of <see cref="Point"/>, for a component that has found it and written <see cref="Gradient"/>
    /// itself. For a system, the residual.
    /// </summary>
    public void SetValue(double value)
    {
        Value = value;
        IsEvaluated = true;
    }

    /// <summary>Writes the gradient of the current batch at any point.</summary>
    public void BatchGradient<TObjective>(ref TObjective objective, ReadOnlySpan<T> point, Span<T> gradient)
        where TObjective : IFiniteSum<T>
    {
        if (IsOnline)
        {
            NoteBatchValue(objective.Evaluate(point, gradient).ToDouble());
            return;
        }

        objective.Evaluate(point, Batch, gradient);
        CountRows(_batch.Size);
    }

    /// <summary>Counts a visit to a batch that a component made through the objective itself.</summary>
    public void Count(scoped Batch<T> batch)
    {
        if (batch.IsWhole)
            CountPasses(1);
        else
            CountRows(batch.Rows.Length);
    }

    /// <summary>Counts visits to single rows.</summary>
    public void CountRows(long rows) => _budget.CountRows(rows);

    /// <summary>Counts other work on the data.</summary>
    public void CountPasses(double passes) => _budget.CountPasses(passes);
}
