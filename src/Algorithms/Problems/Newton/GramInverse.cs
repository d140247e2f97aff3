namespace Composable;

/// <summary>
/// Inverts a <see cref="NewtonSystem{T}"/> by a Cholesky factor on two levels. A Hessian that is written out squares the data's condition
/// number, and loses directions such as the difference of two timestamps. So the first level stops at the weak directions, and the second
/// measures those on the data itself. Directions that have no curvature even then get no step.
/// </summary>
internal sealed class GramInverse<T>(NewtonSystem<T> system) : INewtonInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The weak directions that share a pass over the data.</summary>
    private const int DirectionsInPass = 32;

    /// <summary>How many times its rounding error a weak direction's curvature must be, in units of ε times the sizes involved.</summary>
    private const double CurvatureMargin = 100;

    private readonly int _size = system.Held.Length;
    private readonly GrowingMemory _memory = new();
    private readonly ExactGram<T> _gram = new(system.Model);
    private readonly int[] _variables = new int[system.Held.Length];
    private readonly int[] _weakOrder = new int[system.Held.Length];
    private readonly double[] _scales = new double[system.Held.Length];
    private readonly double[] _weakScales = new double[system.Held.Length];
    private readonly double[] _vector = new double[system.Held.Length];
    private readonly double[] _spare = new double[system.Held.Length];
    private Buffer<double> _hessian;
    private Buffer<double> _directions;
    private Buffer<double> _weakHessian;
    private T[]? _block;
    private T[]? _products;
    private int _count;
    private int _rank;
    private int _weak;
    private int _weakRank;

    /// <summary>Products with float data resolve less than the Hessian in double does, so there is no second level for them.</summary>
    private static bool HasSecondLevel => typeof(T) == typeof(double);

    /// <summary>With a unit diagonal, the pivot at which the first level ends: where half the digits are lost, or nearly all if it is the only one.</summary>
    private static double WeakPivot => HasSecondLevel ? 1e-8 : 1e-11;

    private PivotedCholesky Strong => new(_hessian, _variables.AsSpan(0, _count));

    private PivotedCholesky Weak => new(_weakHessian, _weakOrder.AsSpan(0, _weak));

    public void Refresh()
    {
        _gram.Write(_memory.Ensure(ref _hessian, (long)_size * _size));
        KeepFreeVariables();
        _rank = Strong.Factor(system.Damping > 0 ? system.Damping / 2 : WeakPivot, _spare);
        _weak = HasSecondLevel && system.Damping == 0 ? _count - _rank : 0;
        _weakRank = 0;
        if (_weak > 0)
            FactorWeakDirections();
    }

    public void Apply(Span<T> vector)
    {
        var scaled = _vector.AsSpan(0, _count);
        for (int i = 0; i < _count; i++)
            scaled[i] = vector[_variables[i]].ToDouble() * _scales[_variables[i]];
        Strong.SolveLower(_rank, scaled);
        SolveWeak(scaled[_rank..]);
        Strong.SolveUpper(_rank, scaled);
        Scatter(scaled, vector);
    }

    /// <summary>Adds the diagonal, drops the variables that are held or have no curvature, and scales the others to a curvature of 1.</summary>
    private void KeepFreeVariables()
    {
        Span<double> hessian = _hessian;
        _count = 0;
        for (int j = 0; j < _size; j++)
        {
            double curvature = hessian[j * (_size + 1)] + system.Diagonal[j];
            if (system.Held[j] || !(curvature > 0 && double.IsNormal(curvature)))
                continue;
            _scales[j] = 1 / Math.Sqrt(curvature);
            _variables[_count++] = j;
        }

        for (int i = 0; i < _count; i++)
        {
            int first = _variables[i];
            hessian[i * (_count + 1)] = 1 + system.Damping;
            for (int j = i + 1; j < _count; j++)
                hessian[(i * _count) + j] = hessian[(first * _size) + _variables[j]] * _scales[first] * _scales[_variables[j]];
        }
    }

    /// <summary>A weak direction moves one weak variable, and the strong ones so as to undo as much of that as they can.</summary>
    private void FactorWeakDirections()
    {
        _memory.Ensure(ref _directions, (long)_weak * _count).Clear();
        _memory.Ensure(ref _weakHessian, (long)_weak * _weak);
        for (int k = 0; k < _weak; k++)
        {
            Direction(k)[_rank + k] = 1;
            Strong.SolveUpper(_rank, Direction(k));
            _weakOrder[k] = k;
        }

        _block ??= new T[DirectionsInPass * _size];
        _products ??= new T[_block.Length];
        for (int first = 0; first < _weak; first += DirectionsInPass)
        {
            int count = Math.Min(DirectionsInPass, _weak - first);
            for (int k = 0; k < count; k++)
                Scatter(Direction(first + k), _block.AsSpan(k * _size, _size));
            system.MultiplyRows(_block, _products.AsSpan(0, count * _size));
            for (int k = 0; k < count; k++)
                Measure(first + k, _products.AsSpan(k * _size, _size));
        }

        // Each direction is scaled by its error, so that a pivot under 1 is rounding.
        for (int i = 0; i < _weak; i++)
        {
            for (int j = i; j < _weak; j++)
                _weakHessian[(i * _weak) + j] *= _weakScales[i] * _weakScales[j];
        }

        _weakRank = Weak.Factor(1, _spare);
    }

    /// <summary>Writes one row of the weak directions' Hessian, and finds the error of that direction's curvature.</summary>
    private void Measure(int index, ReadOnlySpan<T> product)
    {
        Span<double> direction = Direction(index), response = _vector.AsSpan(0, _count);
        for (int i = 0; i < _count; i++)
        {
            int j = _variables[i];
            response[i] = (product[j].ToDouble() + (system.Diagonal[j] * _scales[j] * direction[i])) * _scales[j];
        }

        // What lies in the span of the strong variables is the direction's own error, and is taken out.
        Strong.SolveLower(_rank, response);
        response[_rank..].CopyTo(_weakHessian.Row(index, _weak));
        double inStrongSpan = Vectors.Dot<double>(response[.._rank], response[.._rank]);
        double rounding = CurvatureMargin * Precision<T>.Epsilon * Norms.Euclidean<double>(direction);
        double error = (4 * inStrongSpan) + (rounding * (rounding + Math.Sqrt(Math.Abs(response[_rank + index]))));
        _weakScales[index] = 1 / Math.Sqrt(error);
    }

    private void SolveWeak(Span<double> slopes)
    {
        var scaled = _spare.AsSpan(0, _weakRank);
        for (int i = 0; i < _weakRank; i++)
            scaled[i] = slopes[_weakOrder[i]] * _weakScales[_weakOrder[i]];
        Weak.SolveLower(_weakRank, scaled);
        Weak.SolveUpper(_weakRank, scaled);
        slopes.Clear();
        for (int i = 0; i < _weakRank; i++)
            slopes[_weakOrder[i]] = scaled[i] * _weakScales[_weakOrder[i]];
    }

    private void Scatter(ReadOnlySpan<double> scaled, Span<T> vector)
    {
        vector.Clear();
        for (int i = 0; i < _count; i++)
            vector[_variables[i]] = (scaled[i] * _scales[_variables[i]]).To<T>();
    }

    private Span<double> Direction(int index) => _directions.Row(index, _count);
}
