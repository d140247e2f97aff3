namespace Composable;

/// <summary>
/// Minimises gᵀd + ½dᵀBd plus the L1 penalty, within the walls around the anchor. Coordinate descent picks the variables to free,
/// and a Cholesky solve on those does what coordinate descent is slow at.
/// </summary>
internal readonly struct LassoModel<T>(ref SolverState<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Each round factors a matrix, and an inexact direction still descends.</summary>
    private const int MostRounds = 40;

    /// <summary>A sweep is cheap beside a factorisation, and the second corrects the choices of the first.</summary>
    private const int SweepsInRound = 2;

    /// <summary>While the objective still falls fast, the model is too rough to be worth solving well.</summary>
    private const int MostRoundsWhileFar = 4;

    /// <summary>The objective falls fast while a step gains more than this share of it.</summary>
    private const double FarShare = 1e-2;

    /// <summary>A round that adds no more than this share to the gain is the last.</summary>
    private const double LeastGainShare = 0.01;

    /// <summary>A smaller curvature counts as none, since dividing by it could overflow.</summary>
    private const double LeastCurvature = 1e-290;

    /// <summary>A Newton step that gains nothing is cut by this factor. Once that short, it goes to the first wall.</summary>
    private const double Cut = 0.3, ShortStep = 0.01;

    /// <summary>A move that ends within rounding of its wall is put on it.</summary>
    private const double WallSlack = 1 + 1e-15;

    private readonly int _size = state.Dimension;
    private readonly Buffer<double> _hessian = state.Reserve<double>((long)state.Dimension * state.Dimension);
    private readonly Buffer<double> _factor = state.Reserve<double>(FactoredHessian<T>.Length(state.Dimension));
    private readonly Buffer<double> _vectors = state.Reserve<double>(4L * state.Dimension);
    private readonly Buffer<Variable> _variables = state.Reserve<Variable>(state.Dimension);
    private readonly Buffer<int> _free = state.Reserve<int>(state.Dimension);

    /// <summary>B, both triangles.</summary>
    public Span<double> Hessian => _hessian;

    /// <summary>The gradient of the model's smooth part at the variables' values.</summary>
    private Span<double> Slopes => _vectors.Row(0, _size);

    private Span<double> Newton => _vectors.Row(1, _size);

    private Span<double> Move => _vectors.Row(2, _size);

    private Span<double> Response => _vectors.Row(3, _size);

    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        product.Clear();
        for (int j = 0; j < _size; j++)
        {
            if (vector[j] != 0)
                Vectors.AddScaled<double>(product, vector[j], _hessian.Row(j, _size));
        }
    }

    public void Minimize(ref SolverState<T> state)
    {
        Begin(ref state);
        bool isFar = state.Decrease > FarShare * Math.Abs(state.AnchorValue);
        int rounds = isFar ? MostRoundsWhileFar : MostRounds;
        double gain = 0;
        bool isSettled = false;
        for (int round = 0; round < rounds && !state.IsSpent; round++)
        {
            double before = gain;
            bool hasFaceChanged = false;
            for (int sweep = 0; sweep < SweepsInRound; sweep++)
                gain += Sweep(ref hasFaceChanged);

            if (isSettled && !hasFaceChanged)
                break;

            gain += StepOnFace(out isSettled);
            if (isSettled && gain - before <= LeastGainShare * gain)
                break;
        }

        for (int j = 0; j < _size; j++)
            state.Direction[j] = _variables[j].Value.To<T>() - state.Anchor[j];
    }

    /// <summary>Puts the variables at the anchor, and makes the diagonal positive.</summary>
    private void Begin(ref SolverState<T> state)
    {
        var constraints = state.Constraints;
        double stiffest = 0;
        for (int j = 0; j < _size; j++)
        {
            T value = state.Anchor[j];
            var (low, high) = constraints.IsActive ? constraints.Walls(j, value) : (T.NegativeInfinity, T.PositiveInfinity);
            double weight = constraints.IsActive ? constraints.L1Weights[j].ToDouble() : 0;
            _variables[j] = new Variable(value.ToDouble(), weight, low.ToDouble(), high.ToDouble());
            Slopes[j] = state.AnchorGradient[j].ToDouble();
            stiffest = double.MaxNumber(stiffest, _hessian[j * (_size + 1)]);
        }

        // A variable without curvature gets the most that any has.
        for (int j = 0; j < _size; j++)
        {
            ref double curvature = ref _hessian[j * (_size + 1)];
            if (!(curvature > LeastCurvature))
                curvature = double.IsNormal(stiffest) ? stiffest : 1;
        }
    }

    /// <summary>Minimises over each variable in turn, by a soft threshold and a clamp. Returns the gain.</summary>
    private double Sweep(ref bool hasFaceChanged)
    {
        double gain = 0;
        for (int j = 0; j < _size; j++)
        {
            ref var variable = ref _variables[j];
            double curvature = _hessian[j * (_size + 1)];
            double target = variable.Value - (Slopes[j] / curvature);
            double reach = variable.Weight / curvature;
            var moved = variable.MovedTo(target - Math.Clamp(target, -reach, reach));
            double change = moved.Value - variable.Value;
            if (change is > 0 or < 0)
            {
                gain += 0.5 * curvature * change * change;
                hasFaceChanged |= moved.IsFree != variable.IsFree || moved.Pull != variable.Pull;
                variable = moved;
                Vectors.AddScaled<double>(Slopes, change, _hessian.Row(j, _size));
            }
        }

        return gain;
    }

    /// <summary>Takes as much of the free variables' Newton step as lowers the model, each stopping at its wall.</summary>
    private double StepOnFace(out bool isWhole)
    {
        int count = 0;
        for (int j = 0; j < _size; j++)
        {
            if (!_variables[j].IsFree)
                continue;
            Newton[count] = -Slopes[j] - _variables[j].Pull;
            _free[count] = j;
            count++;
        }

        var free = _free.Span[..count];
        var face = new FactoredHessian<double>(_factor, count);
        face.FactorBlock(_hessian, _size, free, Precision<T>.Epsilon);
        face.Apply(Newton[..count]);
        double wall = 1;
        for (int k = 0; k < count; k++)
            wall = double.MinNumber(wall, Math.Abs(_variables[free[k]].Room(Newton[k]) / Newton[k]));

        isWhole = wall == 1;
        double step = 1;
        while (true)
        {
            double gain = Gain(free, step);
            if (gain > 0)
            {
                foreach (int j in free)
                    _variables[j] = _variables[j].MovedTo(_variables[j].Value + Move[j]);

                Vectors.AddScaled<double>(Slopes, 1, Response);
                return gain;
            }

            if (step <= wall)
                return 0;
            step = step > ShortStep ? Math.Max(Cut * step, wall) : wall;
        }
    }

    /// <summary>Writes the move for a share of the Newton step and B times it, and returns how far the model falls.</summary>
    private double Gain(ReadOnlySpan<int> free, double step)
    {
        double linear = 0;
        Move.Clear();
        for (int k = 0; k < free.Length; k++)
        {
            double room = _variables[free[k]].Room(Newton[k]);
            Move[free[k]] = Math.Abs(step * Newton[k]) * WallSlack >= Math.Abs(room) ? room : step * Newton[k];
            linear += Move[free[k]] * (Slopes[free[k]] + _variables[free[k]].Pull);
        }

        Multiply(Move, Response);
        return -linear - (0.5 * Vectors.Dot<double>(Move, Response));
    }

    private readonly record struct Variable(double Value, double Weight, double Low, double High)
    {
        public bool IsFree => Value > Low && Value < High && (Value != 0 || Weight == 0);

        /// <summary>The slope of the penalty.</summary>
        public double Pull => Value < 0 ? -Weight : Weight;

        public Variable MovedTo(double value) => this with { Value = Math.Clamp(value, Low, High) };

        /// <summary>The signed distance to the next wall in a direction.</summary>
        public double Room(double direction) => Weight > 0 && Value * direction < 0
            ? (direction < 0 ? Math.Max(Low, 0) : Math.Min(High, 0)) - Value
            : (direction < 0 ? Low : High) - Value;
    }
}
