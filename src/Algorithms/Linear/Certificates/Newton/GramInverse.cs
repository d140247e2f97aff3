namespace Composable;

/// <summary>
/// Inverts a <see cref="NewtonSystem{T}"/> by a Cholesky factor of the whole Hessian. Writing that out squares the data's
/// condition number, and loses directions such as the difference of two timestamps. So the factor stops at those, and
/// <see cref="WeakDirections"/> takes over.
/// </summary>
internal sealed class GramInverse<T>(NewtonSystem<T> system) : INewtonInverse<T>, IWeakSystem
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _size = system.Held.Length;
    private readonly GrowingMemory _memory = new();
    private readonly ExactGram<T> _gram = new(system.Model);
    private readonly WeakDirections _weak = new();
    private readonly int[] _variables = new int[system.Held.Length];
    private readonly double[] _scales = new double[system.Held.Length];
    private readonly double[] _vector = new double[system.Held.Length];
    private readonly double[] _solution = new double[system.Held.Length];
    private Buffer<double> _hessian;
    private T[]? _directions;
    private T[]? _products;
    private int _count;
    private int _rank;

    /// <summary>Products with float data resolve less than the Hessian in double does, so their weak directions get no step.</summary>
    private static bool CanMeasure => typeof(T) == typeof(double);

    /// <summary>
    /// With a unit diagonal, the pivot at which the factor ends: where half the digits are lost, or
    /// nearly all if nothing follows.
    /// </summary>
    private static double WeakPivot => CanMeasure ? 1e-8 : 1e-11;

    private PivotedCholesky Factor => new(_hessian, _variables.AsSpan(0, _count));

    public void Refresh()
    {
        _gram.Write(_memory.Ensure(ref _hessian, (long)_size * _size));
        KeepFreeVariables();
        _rank = Factor.Factor(system.Damping > 0 ? system.Damping / 2 : WeakPivot, _vector);
        _weak.Reset(CanMeasure && system.Damping == 0 ? _count - _rank : 0, _count);

        // Each weak direction moves one weak variable, and the strong ones so as to minimise the curvature along it.
        for (int k = 0; k < _weak.Count; k++)
        {
            _weak[k][_rank + k] = 1;
            Factor.SolveUpper(_rank, _weak[k]);
        }

        _weak.Measure(this);
    }

    public void Apply(Span<T> vector)
    {
        Span<double> scaled = _vector.AsSpan(0, _count), solution = _solution.AsSpan(0, _count);
        for (int i = 0; i < _count; i++)
            scaled[i] = vector[_variables[i]].ToDouble() * _scales[_variables[i]];
        _weak.Solve(this, scaled, solution);
        Scatter(solution, vector);
    }

    void IWeakSystem.SolveStrong(Span<double> vector)
    {
        Factor.SolveLower(vector[.._rank]);
        Factor.SolveUpper(_rank, vector[.._rank]);
        vector[_rank..].Clear();
    }

    void IWeakSystem.Multiply(ReadOnlySpan<double> directions, Span<double> products)
    {
        _directions ??= new T[WeakDirections.InOnePass * _size];
        _products ??= new T[_directions.Length];
        int count = directions.Length / _count;
        for (int k = 0; k < count; k++)
            Scatter(directions.Slice(k * _count, _count), _directions.AsSpan(k * _size, _size));
        system.MultiplyRows(_directions, _products.AsSpan(0, count * _size));
        for (int k = 0; k < count; k++)
        {
            for (int i = 0; i < _count; i++)
            {
                int j = _variables[i], at = (k * _size) + j;
                products[(k * _count) + i] = (_products[at].ToDouble() + (system.Diagonal[j] * _directions[at].ToDouble())) * _scales[j];
            }
        }
    }

    /// <summary>
    /// Adds the diagonal, drops the variables that are held or have no curvature, and scales the others to a curvature of 1.
    /// </summary>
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
            _variables[_count] = j;
            _count++;
        }

        for (int i = 0; i < _count; i++)
        {
            int first = _variables[i];
            hessian[i * (_count + 1)] = 1 + system.Damping;
            for (int j = i + 1; j < _count; j++)
                hessian[(i * _count) + j] = hessian[(first * _size) + _variables[j]] * _scales[first] * _scales[_variables[j]];
        }
    }

    private void Scatter(ReadOnlySpan<double> scaled, Span<T> vector)
    {
        vector.Clear();
        for (int i = 0; i < _count; i++)
            vector[_variables[i]] = (scaled[i] * _scales[_variables[i]]).To<T>();
    }
}
