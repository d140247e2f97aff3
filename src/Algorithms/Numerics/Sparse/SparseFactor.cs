using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// A = L·D·Lᵀ for a sparse symmetric matrix, by supernodes. It runs on all cores, to the same bits on any number of them. A factorisation
/// after the first allocates nothing, nor does a solve. It serves one caller at a time.
/// </summary>
public sealed unsafe class SparseFactor
{
    private readonly SparseAnalysis _analysis;
    private readonly double[]? _ownRoom;
    private readonly FactorStorage _storage;
    private readonly PanelElimination _elimination;
    private readonly PanelSolver _solver;
    private bool _isFactored;

    /// <summary>Makes room for the factor of a pattern.</summary>
    /// <param name="analysis">The pattern.</param>
    /// <param name="room">A run's buffer of <see cref="SparseAnalysis.FactorLength"/> items. Without one, the factor has its own.</param>
    /// <exception cref="ArgumentException">The buffer is too short.</exception>
    /// <exception cref="InsufficientMemoryException">The factor does not fit in memory.</exception>
    public SparseFactor(SparseAnalysis analysis, Buffer<double> room = default)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        if (room.Length > 0 && room.Length < analysis.FactorLength)
            throw new ArgumentException($"The factor takes {analysis.FactorLength} items, but the buffer has {room.Length}.", nameof(room));

        _analysis = analysis;
        _ownRoom = room.Length > 0 ? null : PinnedArray.Allocate<double>(analysis.FactorLength + 1);
        double* start = (double*)Unsafe.AsPointer(ref _ownRoom is null ? ref room[0] : ref _ownRoom[0]);
        _storage = new FactorStorage(analysis.Layout, start + analysis.Size, start);
        _elimination = new PanelElimination(_storage);
        _solver = new PanelSolver(_storage);
    }

    /// <summary>A pivot is tiny at this share of the terms that it sums. The default is 1e-14.</summary>
    public double Tolerance { get; set; } = 1e-14;

    /// <summary>Factors a matrix that was analysed by its coordinates, plus a diagonal.</summary>
    /// <param name="values">The entries, in the order of their coordinates.</param>
    /// <param name="shift">What is added to each diagonal entry, or nothing. +∞ takes a variable out, and the solves give it 0.</param>
    /// <param name="rule">What is expected of the pivots.</param>
    /// <param name="interruption">Ends the work early.</param>
    /// <exception cref="ArgumentException">A length is not that of the pattern.</exception>
    public PivotCounts Factor(ReadOnlySpan<double> values, ReadOnlySpan<double> shift, PivotRule rule, Interruption interruption = default)
    {
        if (_analysis.Jacobian is not null)
            throw new ArgumentException("The analysis is of a Jacobian, so that must be given in place of values.", nameof(values));
        if (values.Length != _analysis.EntryCount)
            throw new ArgumentException($"The pattern has {_analysis.EntryCount} entries, but there are {values.Length} values.", nameof(values));

        return Factor(new EntryMap.Source(_analysis.Entries, values), shift, rule, interruption);
    }

    /// <summary>Factors JᵀJ + S plus a diagonal, straight from J and without its <see cref="SparseJacobian.DenseRows"/>.</summary>
    /// <param name="jacobian">The matrix J that was analysed, if any, with its current values.</param>
    /// <param name="symmetric">The same for S.</param>
    /// <param name="shift">What is added to each diagonal entry, or nothing. +∞ takes a variable out, and the solves give it 0.</param>
    /// <param name="rule">What is expected of the pivots.</param>
    /// <param name="interruption">Ends the work early.</param>
    /// <exception cref="ArgumentException">The analysis is of another matrix, or the shift has another length.</exception>
    public PivotCounts Factor(
        SparseJacobian? jacobian, SparseRows? symmetric, ReadOnlySpan<double> shift, PivotRule rule, Interruption interruption = default)
    {
        var entries = symmetric is null ? [] : symmetric.Values;
        if (jacobian?.Pattern != _analysis.Jacobian || entries.Length != _analysis.EntryCount)
            throw new ArgumentException("The analysis is not of these matrices.", nameof(jacobian));
        if (jacobian is null)
            return Factor(entries, shift, rule, interruption);

        fixed (double* values = jacobian.Matrix.Values)
        {
            var gram = new GramSource(jacobian.Pattern, values, _storage.Layout, _analysis.IsBlockDiagonal);
            return entries.IsEmpty
                ? Factor(gram, shift, rule, interruption)
                : Factor(new Sum(gram, new EntryMap.Source(_analysis.Entries, entries)), shift, rule, interruption);
        }
    }

    /// <summary>Replaces a vector by A⁻¹ times it.</summary>
    /// <exception cref="ArgumentException">The vector has another length.</exception>
    /// <exception cref="InvalidOperationException">There is no complete factor.</exception>
    public void Solve(Span<double> vector) => Solve(vector, hasLower: true, hasUpper: true);

    /// <summary>Replaces a vector by R⁻ᵀ times it. Here A = RᵀR, so no pivot may be negative.</summary>
    /// <inheritdoc cref="Solve(Span{double})"/>
    public void SolveLower(Span<double> vector) => Solve(vector, hasLower: true, hasUpper: false);

    /// <summary>Replaces a vector by R⁻¹ times it. Here A = RᵀR, so no pivot may be negative.</summary>
    /// <inheritdoc cref="Solve(Span{double})"/>
    public void SolveUpper(Span<double> vector) => Solve(vector, hasLower: false, hasUpper: true);

    /// <summary>The pivot of a variable, or 0 if it was dropped.</summary>
    /// <exception cref="InvalidOperationException">There is no complete factor.</exception>
    public double Pivot(int variable)
    {
        CheckUse(_analysis.Size);
        double inverse = _storage.Inverses[_storage.Layout.Places[variable]];
        GC.KeepAlive(this);
        return inverse == 0 ? 0 : 1 / inverse;
    }

    /// <summary>
    /// Writes the diagonal of A⁻¹, with 0 for a dropped variable, at about the cost of two factorisations. This uses the factor up.
    /// Returns false if it was interrupted.
    /// </summary>
    /// <exception cref="ArgumentException">The diagonal has another length.</exception>
    /// <exception cref="InvalidOperationException">There is no complete factor.</exception>
    public bool TryFindInverseDiagonal(Span<double> diagonal, Interruption interruption = default)
    {
        CheckUse(diagonal.Length);
        _isFactored = false;
        bool isComplete = new SelectedInversion(_storage).Run(diagonal, interruption);
        GC.KeepAlive(this);
        return isComplete;
    }

    private void Solve(Span<double> vector, bool hasLower, bool hasUpper)
    {
        CheckUse(vector.Length);
        _solver.Solve(vector, hasLower, hasUpper);
        GC.KeepAlive(this);
    }

    private PivotCounts Factor<TSource>(TSource source, ReadOnlySpan<double> shift, PivotRule rule, Interruption interruption)
        where TSource : IPanelSource, allows ref struct
    {
        if (!shift.IsEmpty && shift.Length != _analysis.Size)
            Lengths.ThrowUnequal(_analysis.Size, shift.Length);

        fixed (double* diagonal = shift)
        {
            var pivots = _elimination.Run(source, diagonal, rule, Tolerance, interruption);
            _isFactored = pivots.Status == FactorStatus.Complete;
            return pivots;
        }
    }

    private void CheckUse(int length)
    {
        if (!_isFactored)
            throw new InvalidOperationException("There is no factor: the last factorisation was not complete, or an inversion has used it up.");
        if (length != _analysis.Size)
            Lengths.ThrowUnequal(_analysis.Size, length);
    }

    private readonly ref struct Sum(GramSource gram, EntryMap.Source entries) : IPanelSource
    {
        private readonly EntryMap.Source _entries = entries;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Fill(int panel, double* values, PanelWorker worker)
        {
            gram.Fill(panel, values, worker);
            _entries.Fill(panel, values, worker);
        }
    }
}
