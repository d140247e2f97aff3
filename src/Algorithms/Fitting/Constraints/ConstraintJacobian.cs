using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>The Jacobian of some constraints: sparse if they offer that, and otherwise dense, from a sweep for each constraint.</summary>
internal sealed class ConstraintJacobian(int variables, int count)
{
    /// <summary>A trace may be this long however few its entries are, since one simulation can lie behind each constraint.</summary>
    private const double LeastEntries = 1 << 20;

    /// <summary>A sweep for each constraint is affordable up to this many entries.</summary>
    private const double MostSweptEntries = 1 << 20;

    private readonly double[] _row = new double[count];
    private readonly int _mostEntries = Affordable((double)variables * count);
    private SparseRows? _traced, _swept;

    /// <summary>The latest matrix. It is the same object for as long as its pattern holds.</summary>
    public SparseRows Matrix { get; private set; } = new(new int[count + 1], [], variables);

    /// <summary>The most entries to ask of a trace, for a matrix that has so many if it is dense.</summary>
    public static int Affordable(double dense) => SparseRoom.Entries(Math.Max(dense, LeastEntries));

    /// <summary>Finds the matrix at a point. Returns false if it has too many entries.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Update(IConstraintFunctions constraints, ReadOnlySpan<double> point, Supervisor supervisor)
    {
        if (_swept is null && constraints is ISparseConstraints sparse)
        {
            supervisor.CountPasses(1);
            Array.Clear(_row);
            _traced = sparse.LinearizeConstraints(point, _row, _traced, _mostEntries);
        }

        if (_traced is null && (double)variables * count > MostSweptEntries)
            return false;

        Matrix = _traced ?? Sweep(constraints, point, supervisor);
        return true;
    }

    /// <summary>The first constraint with a slope that is not finite, and the variable of that slope.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public (int Constraint, int Variable)? FindNonFinite()
    {
        ReadOnlySpan<double> values = Matrix.Values;
        if (double.IsFinite(Vectors.Norm(values)))
            return null;

        for (int i = 0, k = 0; i < count; i++)
        {
            for (; k < Matrix.RowStarts[i + 1]; k++)
            {
                if (!double.IsFinite(values[k]))
                    return (i, Matrix.ColumnIndices[k]);
            }
        }

        return null;
    }

    private SparseRows Sweep(IConstraintFunctions constraints, ReadOnlySpan<double> point, Supervisor supervisor)
    {
        _swept ??= new SparseRows(
            [.. Enumerable.Range(0, count + 1).Select(row => row * variables)],
            [.. Enumerable.Range(0, count * variables).Select(entry => entry % variables)],
            variables);
        _swept.Values.Clear();
        Array.Clear(_row);
        for (int i = 0; i < count; i++)
        {
            _row[i] = 1;
            constraints.AddConstraintGradients(point, _row, _swept.Values.Slice(i * variables, variables));
            _row[i] = 0;
        }

        supervisor.CountPasses(count);
        return _swept;
    }
}
