using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Chooses between a factor and conjugate gradients for one pattern. The factor's cost is known from its analysis, and the iterations
/// are not. So they get some patience, the factor is taken if it costs less than that, and the patience grows whenever it runs out.
/// </summary>
internal struct SparseChoice<T>(SparseSolving solving)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An ill-conditioned system takes at least the first number of iterations, and none gets more than the second.</summary>
    private const int FirstPatience = 100, MostPatience = 6400;

    private const int Growth = 4;

    /// <summary>What an iteration costs for each entry and for each variable, in the flops of a matrix product.</summary>
    private const double EntryCost = 15, VariableCost = 60;

    /// <summary>With this bound on the scaled condition, the first patience is enough. A few solves then cost less than an analysis.</summary>
    private const double MostCondition = 100;

    private bool _hasStarted, _isAnalysisDue;

    /// <summary>The iterations that a solve may take.</summary>
    public int Patience { readonly get; private set; } = FirstPatience;

    /// <summary>Notes a solve that ran out of patience.</summary>
    public void Wait()
    {
        _isAnalysisDue = Patience < MostPatience;
        Patience = Math.Min(Growth * Patience, MostPatience);
    }

    /// <summary>Gives a factor if one is now the better choice.</summary>
    public SparseFactor? TryFactor(ref SolverState<T> state, SparseQuadratic<T> model, Span<double> room)
    {
        bool isDue = _hasStarted ? _isAnalysisDue && solving == SparseSolving.Automatic
            : solving == SparseSolving.Factor || (solving == SparseSolving.Automatic && !IsWellConditioned(model, room));
        (_hasStarted, _isAnalysisDue) = (true, false);
        double iteration = (EntryCost * model.Entries) + (VariableCost * state.Dimension);
        double affordable = solving == SparseSolving.Factor || Patience == MostPatience ? double.MaxValue : Patience * iteration;
        affordable -= model.Jacobian?.NormalFlops ?? 0;
        if (!isDue || affordable < 0)
            return null;

        try
        {
            var analysis = new SparseAnalysis(model.Jacobian, model.Symmetric, affordable, state.Interruption);
            return analysis.Flops <= affordable && state.CanAllocate<double>(analysis.FactorLength)
                ? new SparseFactor(analysis, state.Reserve<double>(analysis.FactorLength))
                : null;
        }
        catch (InsufficientMemoryException)
        {
            // The pattern of JᵀJ alone was too large, or the run's other buffers leave no room.
            return null;
        }
    }

    /// <summary>
    /// Whether each variable has enough of its diagonal to itself: from residuals that have no other variable, or beyond Gershgorin's
    /// radius in S. The least such share bounds the scaled eigenvalues from below.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsWellConditioned(SparseQuadratic<T> model, Span<double> own)
    {
        own.Clear();
        if (model.Jacobian?.Matrix is { } jacobian)
        {
            var starts = jacobian.RowStarts;
            for (int row = 0; row < starts.Length - 1; row++)
            {
                if (starts[row + 1] - starts[row] == 1)
                    own[jacobian.ColumnIndices[starts[row]]] += jacobian.Values[starts[row]] * jacobian.Values[starts[row]];
            }
        }

        for (int row = 0; model.Symmetric is { } lower && row < own.Length; row++)
        {
            int diagonal = lower.RowStarts[row + 1] - 1;
            own[row] += lower.Values[diagonal];
            for (int k = lower.RowStarts[row]; k < diagonal; k++)
            {
                own[row] -= Math.Abs(lower.Values[k]);
                own[lower.ColumnIndices[k]] -= Math.Abs(lower.Values[k]);
            }
        }

        var norms = model.Norms;
        for (int j = 0; j < own.Length; j++)
        {
            if (MostCondition * model.Factor * own[j] < norms[j] * norms[j])
                return false;
        }

        return true;
    }
}
