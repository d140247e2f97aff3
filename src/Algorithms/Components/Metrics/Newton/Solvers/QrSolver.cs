namespace Composable;

/// <summary>
/// Solves with a triangle R by orthogonal factors, so that RᵀR is never formed. Pivoting finds the variables that depend on the others.
/// They stay where they are, unless the model falls without end along them.
/// </summary>
internal struct QrSolver<T>(ref SolverState<T> state) : ILinearSolver<T, JacobianTriangle<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The square matrices that it holds.</summary>
    public const int Matrices = 3;

    private readonly Buffer<double> _pivoted = Square(ref state), _damped = Square(ref state), _room = Square(ref state);
    private readonly Buffer<double> _scaledStep = state.Reserve<double>(state.Dimension);
    private readonly Buffer<int> _order = state.Reserve<int>(state.Dimension);
    private readonly Buffer<bool> _pivotedFor = state.Reserve<bool>(state.Dimension);
    private int _free;
    private int _rank;
    private bool _hasMinimum;

    public LinearSolution Solve(
        ref SolverState<T> state, scoped ref JacobianTriangle<T> model, scoped in DampedSystem system, scoped Span<double> move)
    {
        if (system.IsNewMatrix || !system.IsHeld.SequenceEqual(_pivotedFor))
            Pivot(model, system);

        var scaled = _scaledStep.Span[.._free];
        for (int k = 0; k < scaled.Length; k++)
            scaled[k] = -system.Slope[_order[k]] / system.Scales[_order[k]];

        // Each search for a damping starts from 0, so the damped solves know whether there is a minimum.
        if (system.Damping == 0)
            _hasMinimum = SolveLower(scaled, model, system.Scales);
        if (system.Damping == 0 && !_hasMinimum)
            return new LinearSolution(SolveOutcome.Failed);

        scaled = scaled[..(_hasMinimum ? _rank : _free)];
        var factor = Damp(scaled.Length, system.Damping);
        if (system.Damping != 0)
            Cholesky.SolveLower<double>(factor, scaled);

        Cholesky.SolveUpper<double>(factor, scaled);
        move.Clear();
        for (int k = 0; k < scaled.Length; k++)
            move[_order[k]] = scaled[k] / system.Scales[_order[k]];

        double squares = Squares(scaled);
        Cholesky.SolveLower<double>(factor, scaled);
        return new LinearSolution(_rank == _free ? SolveOutcome.Exact : SolveOutcome.Undetermined) { Stiffness = squares / Squares(scaled) };
    }

    private static Buffer<double> Square(ref SolverState<T> state) => state.Reserve<double>((long)state.Dimension * state.Dimension);

    /// <summary>Most fits have few variables, for which a plain loop is faster than a vector pass.</summary>
    private static double Squares(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double entry in vector)
            sum += entry * entry;

        return sum;
    }

    /// <summary>Factors the free columns in the scaled variables, with pivoting unless R itself will do.</summary>
    private void Pivot(in JacobianTriangle<T> model, in DampedSystem system)
    {
        int size = _order.Length;
        system.IsHeld.CopyTo(_pivotedFor);
        _free = 0;
        for (int j = 0; j < size; j++)
        {
            _order[_free] = j;
            _free += system.IsHeld[j] ? 0 : 1;
        }

        // Pivoting leaves columns of length 1, and R's have their norms.
        bool isPlain = _free == size && PivotedQr.IsPlainlyFullRank(model.Factor, model.Norms);
        _rank = isPlain ? size : PivotedQr.Factor(model.Factor, model.Norms, _order.Span[.._free], _pivoted, _room);
        ReadOnlySpan<double> source = isPlain ? model.Factor : _pivoted;
        for (int k = 0; k < _free; k++)
        {
            double share = (isPlain ? 1 : model.Norms[_order[k]]) / system.Scales[_order[k]];
            for (int at = k; at < _free * _free; at += _free)
                _pivoted[at] = share * source[at];
        }
    }

    /// <summary>
    /// Forward substitution, which leaves for each dependent variable the slope that the others do not explain. Returns whether that is
    /// only rounding error.
    /// </summary>
    private readonly bool SolveLower(Span<double> vector, in JacobianTriangle<T> model, ReadOnlySpan<double> scales)
    {
        bool isExplained = true;
        for (int i = 0; i < _rank; i++)
        {
            var row = _pivoted.Row(i, _free);
            vector[i] /= row[i];
            isExplained &= double.IsFinite(vector[i] * vector[i]);
            for (int k = i + 1; k < row.Length; k++)
                vector[k] -= vector[i] * row[k];
        }

        for (int k = _rank; k < _free; k++)
            isExplained &= Math.Abs(vector[k]) <= model.SlopeNoise * model.Norms[_order[k]] / scales[_order[k]];

        return isExplained;
    }

    /// <summary>The factor of the first pivoted columns with √λ·I below them.</summary>
    private readonly Span<double> Damp(int size, double damping)
    {
        if (damping == 0 && size == _free)
            return _pivoted;

        var diagonal = _room.Span[..(size * size)];
        diagonal.Clear();
        for (int i = 0; i < size; i++)
        {
            _pivoted.Row(i, _free)[..size].CopyTo(_damped.Row(i, size));
            diagonal[i * (size + 1)] = Math.Sqrt(damping);
        }

        Householder.Absorb(_damped, size, diagonal, size);
        return _damped;
    }
}
