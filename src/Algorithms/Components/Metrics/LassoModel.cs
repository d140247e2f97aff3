namespace Composable;

/// <summary>
/// Minimises gᵀd + ½dᵀBd plus the L1 penalty, within the walls around the anchor. Coordinate descent picks the variables to free,
/// and a Cholesky solve on those does what coordinate descent is slow at.
/// </summary>
internal readonly struct LassoModel<T>(ref SolverState<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostRounds = 40;
    private const int SweepsInRound = 2;

    /// <summary>While the objective still falls fast, the model is too rough to be worth solving well.</summary>
    private const int MostRoundsWhileFar = 4;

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
        double stiffest = 0, gain = 0;
        for (int j = 0; j < _size; j++)
        {
            var (low, high) = state.Constraints.IsActive ? state.Constraints.Walls(j, state.Anchor[j]) : (T.NegativeInfinity, T.PositiveInfinity);
            _variables[j] = new Variable(state.Anchor[j].ToDouble(), state.Constraints.IsActive ? state.Constraints.L1Weights[j].ToDouble() : 0, low.ToDouble(), high.ToDouble());
            Slopes[j] = state.AnchorGradient[j].ToDouble();
            stiffest = double.MaxNumber(stiffest, _hessian[j * (_size + 1)]);
        }

        // A variable without curvature gets the most that any has.
        for (int j = 0; j < _size; j++)
            _hessian[j * (_size + 1)] = _hessian[j * (_size + 1)] > 1e-290 ? _hessian[j * (_size + 1)] : double.IsNormal(stiffest) ? stiffest : 1;

        bool isSettled = false;
        for (int round = 0; round < (state.Decrease > 1e-2 * Math.Abs(state.AnchorValue) ? MostRoundsWhileFar : MostRounds) && !state.IsSpent; round++)
        {
            double before = gain;
            bool hasFaceChanged = false;
            for (int sweep = 0; sweep < SweepsInRound; sweep++)
                gain += Sweep(ref hasFaceChanged);

            if (isSettled && !hasFaceChanged)
                break;

            gain += StepOnFace(out isSettled);
            if (isSettled && gain - before <= 0.01 * gain)
                break;
        }

        for (int j = 0; j < _size; j++)
            state.Direction[j] = _variables[j].Value.To<T>() - state.Anchor[j];
    }

    private double Sweep(ref bool hasFaceChanged)
    {
        double gain = 0;
        for (int j = 0; j < _size; j++)
        {
            ref var variable = ref _variables[j];
            double curvature = _hessian[j * (_size + 1)], target = variable.Value - (Slopes[j] / curvature), reach = variable.Weight / curvature;
            var moved = variable with { Value = Math.Clamp(target - Math.Clamp(target, -reach, reach), variable.Low, variable.High) };
            if (moved.Value - variable.Value is (> 0 or < 0) and var change)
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
            if (_variables[j].IsFree)
                (Newton[count], _free[count++]) = (-Slopes[j] - _variables[j].Pull, j);
        }

        var free = _free.Span[..count];
        var face = new FactoredHessian<double>(_factor, count);
        face.FactorBlock(_hessian, _size, free, Precision<T>.Epsilon);
        face.Apply(Newton[..count]);
        double wall = 1;
        for (int k = 0; k < count; k++)
            wall = double.MinNumber(wall, Math.Abs(_variables[free[k]].Room(Newton[k]) / Newton[k]));

        isWhole = wall == 1;
        for (double step = 1; ; step = step > 0.01 ? Math.Max(0.3 * step, wall) : wall)
        {
            if (Gain(free, step) is > 0 and var gain)
            {
                foreach (int j in free)
                    _variables[j] = _variables[j] with { Value = Math.Clamp(_variables[j].Value + Move[j], _variables[j].Low, _variables[j].High) };

                Vectors.AddScaled<double>(Slopes, 1, Response);
                return gain;
            }

            if (step <= wall)
                return 0;
        }
    }

    private double Gain(ReadOnlySpan<int> free, double step)
    {
        double linear = 0;
        Move.Clear();
        for (int k = 0; k < free.Length; k++)
        {
            double room = _variables[free[k]].Room(Newton[k]);
            Move[free[k]] = Math.Abs(step * Newton[k]) * (1 + 1e-15) >= Math.Abs(room) ? room : step * Newton[k];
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

        /// <summary>The signed distance to the next wall in a direction.</summary>
        public double Room(double direction) => Weight > 0 && Value * direction < 0
            ? (direction < 0 ? Math.Max(Low, 0) : Math.Min(High, 0)) - Value
            : (direction < 0 ? Low : High) - Value;
    }
}
