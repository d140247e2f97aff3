namespace Composable;

/// <summary>
/// The limited-memory BFGS matrix σI + Σ(bₖbₖᵀ − aₖaₖᵀ) of the Lagrangian (Nocedal and Wright 2006, procedure 7.6). It is stored as
/// σI with a border: a row bₖᵀ with the diagonal −1, and a row aₖᵀ with +1. Eliminating the border gives the matrix, so the
/// factorisation stays sparse.
/// </summary>
internal sealed class LagrangianBfgs
{
    public const int Border = 2 * Memory;

    private const int Memory = 12;

    /// <summary>A pair with less than this share of the curvature σ is given <see cref="DampedShare"/> of it, as Powell does.</summary>
    private const double LeastShare = 1e-8, DampedShare = 0.2;

    private readonly SlackProblem _problem;
    private readonly int _size;
    private readonly SparseRows _matrix;
    private readonly double[] _lastPoint, _lastGradient;

    /// <summary>The moves s and the changes of the gradient y, oldest first, and one spare pair.</summary>
    private readonly List<(double[] Move, double[] Change)> _pairs;
    private int _count;
    private bool _hasLast;
    private double _scale = 1;

    public LagrangianBfgs(SlackProblem problem)
    {
        _problem = problem;
        _size = problem.Variables;
        _lastPoint = new double[_size];
        _lastGradient = new double[_size];
        _pairs = [.. Enumerable.Range(0, Memory + 1).Select(_ => (new double[_size], new double[_size]))];
        var variables = Enumerable.Range(0, _size);
        _matrix = new SparseRows(
            [.. variables, .. Enumerable.Range(0, Border + 1).Select(RowStart)],
            [.. variables, .. Enumerable.Range(_size, Border).SelectMany(variables.Append)],
            _size + Border);
    }

    public void Forget() => (_count, _hasLast, _scale) = (0, false, 1);

    /// <summary>Takes in the move to an iterate, and gives the matrix. Without the objective it is 0, as in Gauss-Newton.</summary>
    public SparseRows Update(Iterate iterate, double[] weights, double objectiveWeight)
    {
        Clear();
        if (objectiveWeight == 0)
        {
            Forget();
            return _matrix;
        }

        if (_hasLast)
            AddPair(iterate, weights);

        iterate.Variables.CopyTo(_lastPoint);
        iterate.Gradient.CopyTo(_lastGradient, 0);
        _hasLast = true;
        _matrix.Values[.._size].Fill(_scale);
        for (int pair = 0; pair < _count; pair++)
            WriteRows(pair);

        return _matrix;
    }

    /// <summary>Sets the matrix to 0.</summary>
    public void Clear()
    {
        _matrix.Values.Clear();
        for (int row = 0; row < Border; row++)
            _matrix.Values[RowStart(row) + _size] = row % 2 == 0 ? -1 : 1;
    }

    private int RowStart(int borderRow) => _size + (borderRow * (_size + 1));

    private Span<double> Row(int borderRow) => _matrix.Values.Slice(RowStart(borderRow), _size);

    /// <summary>Both gradients of the Lagrangian are taken with the latest multipliers.</summary>
    private void AddPair(Iterate iterate, double[] weights)
    {
        var (move, change) = _pairs[_count];
        Vectors.Subtract<double>(iterate.Variables, _lastPoint, move);
        iterate.Gradient.CopyTo(change, 0);
        _problem.Constraints.AddConstraintGradients(iterate.Variables, weights, change);
        _problem.Constraints.AddConstraintGradients(_lastPoint, weights, _lastGradient);
        _problem.Supervisor.CountPasses(2);
        for (int j = 0; j < _size; j++)
            change[j] = _problem.Walls.IsFixed[j] ? 0 : change[j] - _lastGradient[j];

        double squares = Vectors.Dot<double>(move, move), curvature = Vectors.Dot<double>(move, change) / squares;
        if (!double.IsFinite(curvature))
            return;

        if (curvature < LeastShare * _scale)
        {
            double kept = (1 - DampedShare) * _scale / (_scale - curvature);
            Vectors.Scale<double>(change, kept, change);
            Vectors.AddScaled<double>(change, (1 - kept) * _scale, move);
            curvature = DampedShare * _scale;
        }

        _scale = curvature;
        if (_count < Memory)
        {
            _count++;
            return;
        }

        var oldest = _pairs[0];
        _pairs.RemoveAt(0);
        _pairs.Add(oldest);
    }

    /// <summary>b = y/√(sᵀy) and a = Bs/√(sᵀBs), where B is the matrix of the pairs before.</summary>
    private void WriteRows(int pair)
    {
        var (move, change) = _pairs[pair];
        var product = Row((2 * pair) + 1);
        Vectors.Scale<double>(move, _scale, product);
        for (int row = 0; row < 2 * pair; row++)
        {
            double overlap = Vectors.Dot<double>(Row(row), move);
            Vectors.AddScaled<double>(product, row % 2 == 0 ? overlap : -overlap, Row(row));
        }

        double before = Vectors.Dot<double>(move, product), after = Vectors.Dot<double>(move, change);
        bool isPositive = before > 0 && after > 0;
        Vectors.Scale<double>(product, isPositive ? 1 / Math.Sqrt(before) : 0, product);
        Vectors.Scale<double>(change, isPositive ? 1 / Math.Sqrt(after) : 0, Row(2 * pair));
    }
}
